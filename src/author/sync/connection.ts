// Timeouts for programs that talk to the server.
import { spawnSync, type ChildProcess } from "node:child_process";
import { resultOf, type GitResult } from "../../git/repository";
import { counted } from "../../model/count";
import { quoted, UserError } from "../../model/problem";
import type { Workspace } from "../git/workspace";

const TIMEOUT = "status.serverTimeout";
/** Long enough to type a passphrase, since we cannot see ssh prompting for one. */
const DEFAULT_SECONDS = 15;
const MAX_SECONDS = 86_400;
/** The exit status that the `timeout` command uses. */
const TIMED_OUT = 124;

/** Returns how many seconds the server may stay silent. */
export async function serverTimeout(workspace: Workspace): Promise<number> {
  const written = await workspace.config(TIMEOUT);
  if (written === undefined) return DEFAULT_SECONDS;
  if (Number(written) > 0) return Math.min(Number(written), MAX_SECONDS);
  throw new UserError(`${TIMEOUT} is ${quoted(written)}. Set it to a number of seconds, such as 30.`);
}

/** Killing git alone leaves its ssh running. A process group is no option, as it would cut ssh off from the terminal. */
function killWithDescendants(pid: number): void {
  const { stdout } = spawnSync("pgrep", ["-P", String(pid)], { encoding: "utf8" });
  try {
    process.kill(pid);
  } catch {
    // The process has already exited.
  }
  for (const child of stdout?.match(/\d+/g) ?? []) killWithDescendants(Number(child));
}

/** Like `resultOf`, but ends the program once it has printed nothing for `seconds`. */
export async function resultWithIdleTimeout(child: ChildProcess, seconds: number): Promise<GitResult> {
  const outputs = [child.stdout, child.stderr];
  let hasTimedOut = false;
  const timer = setTimeout(() => {
    const isRunning = child.exitCode === null && child.signalCode === null;
    if (isRunning && child.pid) killWithDescendants(child.pid);
    hasTimedOut = isRunning;
    // A surviving descendant could hold these pipes open.
    for (const output of outputs) output?.destroy();
  }, seconds * 1000);
  for (const output of outputs) output?.on("data", () => timer.refresh());
  const result = await resultOf(child);
  clearTimeout(timer);
  const stderr = `no answer for ${counted(seconds, "second", "seconds")} (git config ${TIMEOUT} sets how long)`;
  return hasTimedOut ? { ...result, status: TIMED_OUT, stderr } : result;
}

/** The line in which git, ssh or the service says why it failed. */
export function failureReason(stderr: string): string {
  const lines = stderr.split(/[\r\n]+/).filter((line) => /\S/.test(line));
  const cause = lines.find((line) => !/^(?:remote:|warning:|From | |\w+ \w+: +\d+%)/i.test(line)) ?? "";
  return cause.replace(/^(?:fatal|error): /, "").replace(/\.$/, "");
}
