import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, readSync, truncateSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { afterFile } from "./after-file.js";
import { CLI, ENVIRONMENT, HUGE_PAGES, ROOT, run, scratch } from "./sandbox.js";

/** Both ends of a named pipe, since Node cannot wait synchronously on its own pipes. */
function blockingPipe(path) {
  run("mkfifo", [path]);
  // Opening one end waits until the other is open.
  const both = openSync(path, "r+");
  const ends = { reading: openSync(path, "r"), writing: openSync(path, "w") };
  closeSync(both);
  return ends;
}

let warm;

function startWarmProcess() {
  const home = scratch();
  const [request, ...outputs] = ["request", "stdout", "stderr"].map((name) => join(home, name));
  const [bell, verdict] = ["bell", "verdict"].map((name) => blockingPipe(join(home, name)));
  const itsEnds = [...outputs.map((path) => openSync(path, "a")), bell.reading, verdict.writing];
  const child = spawn(process.execPath, [join(ROOT, "test/support/warm-process.cjs"), request], {
    env: { ...ENVIRONMENT, ...HUGE_PAGES },
    stdio: ["ignore", ...itsEnds],
  });
  itsEnds.forEach((descriptor) => closeSync(descriptor));
  const ended = once(child, "exit");
  afterFile(() => {
    warm = undefined;
    [bell.writing, verdict.reading].forEach((descriptor) => closeSync(descriptor));
    return ended;
  });
  return { request, outputs, bell: bell.writing, verdict: verdict.reading };
}

/**
 * Runs a built program as `run` would, at half the cost, in a Node that has started already. For tests of what
 * it writes and says. Those of the process itself (input, signals, users, limits, time zones) need `run` or `cli`.
 */
export function runWarm(program, args, { cwd, env }) {
  const { request, outputs, bell, verdict } = (warm ??= startWarmProcess());
  for (const path of outputs) truncateSync(path);
  writeFileSync(request, JSON.stringify({ program, args, cwd, env: { ...ENVIRONMENT, ...env } }));
  writeSync(bell, "!");
  const status = Buffer.alloc(1);
  const hasCrashed = readSync(verdict, status) === 0;
  const [stdout, stderr] = outputs.map((path) => readFileSync(path, "utf8"));
  if (hasCrashed) {
    warm = undefined;
    throw new Error(`${program} ${args.join(" ")} crashed: ${stdout}${stderr}`);
  }
  return { status: status[0], stdout, stderr, output: stdout + stderr };
}

export function warmCli(cwd, args) {
  return runWarm(CLI, args, { cwd });
}
