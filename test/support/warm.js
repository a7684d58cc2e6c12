import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { shellWord } from "../../src/model/shell";
import { Resident } from "./resident.js";
import { CLI, ENVIRONMENT, HUGE_PAGES, lastingScratch, ROOT } from "./sandbox.js";

const RELAY = readFileSync(join(ROOT, "test/support/relay.sh"), "utf8");
/** Optimised code is of no use to the next run, whose classes are new. */
const V8_FLAGS = ["--no-opt", "--sparkplug", "--single-threaded", "--min-semi-space-size=16"];

/** One process per kind of caller. A command waits for the hook that its push runs, so they cannot share one. */
const processes = {};

function warmProcess(caller) {
  if (processes[caller]?.hasCrashed) delete processes[caller];
  const args = [...V8_FLAGS, join(ROOT, "test/support/warm-process.cjs")];
  return (processes[caller] ??= new Resident(lastingScratch(), process.execPath, args, {
    ...ENVIRONMENT,
    ...HUGE_PAGES,
  }));
}

function prepared(program, args, { cwd, env, input = "" }) {
  const warm = warmProcess("tests");
  const variables = Object.entries({ ...ENVIRONMENT, ...env }).filter(([, value]) => value !== undefined);
  const request = [cwd, "stderr", args.length + 1, program, ...args, ...variables.map((it) => it.join("="))];
  writeFileSync(join(warm.home, "request"), request.join("\0"));
  writeFileSync(join(warm.home, "stdin"), input);
  return warm;
}

/**
 * Runs a built program like `run`, in a Node process that is already running. Use it to test output and files. Tests of
 * the process itself (signals, users, limits, terminals) need `run` or `start`.
 */
export function runWarm(program, args, options) {
  return prepared(program, args, options).run("!");
}

export function cli(cwd, args, options) {
  return runWarm(CLI, args, { cwd, ...options });
}

/** Like `cli`, without blocking servers in this process. One at a time. */
export function startCli(cwd, args, options) {
  return prepared(CLI, args, { cwd, ...options }).start("!");
}

/** Writes an executable that runs a built program warm, for git or a shell to call. */
export function writeRelay(path, program) {
  const places = Object.entries({ home: warmProcess(program).home, node: process.execPath, program });
  const lines = places.map(([name, it]) => `${name}=${shellWord(it)}\n`).join("");
  writeFileSync(
    path,
    RELAY.replace("\n\n", () => `\n${lines}`),
    { mode: 0o755 },
  );
}
