import { spawnSync, type SpawnSyncOptions } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { print } from "../src/terminal/print";

export const scratch = mkdtempSync(join(tmpdir(), "status-git-bench-"));
process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));

// None of the user's settings, and no NODE_EXTRA_CA_CERTS, which doubles Node's start-up.
export const ENVIRONMENT = {
  PATH: process.env.PATH,
  GIT_CONFIG_NOSYSTEM: "1",
  GIT_AUTHOR_NAME: "Bench",
  GIT_AUTHOR_EMAIL: "bench@status.example",
  GIT_COMMITTER_NAME: "Bench",
  GIT_COMMITTER_EMAIL: "bench@status.example",
};

export interface Run {
  milliseconds: number;
  output: string;
}

/** A small parent process that times the run. Spawning from a large parent is slower, which would flatter every ratio. */
const STOPWATCH = `
  const { spawnSync } = require("child_process");
  const start = process.hrtime.bigint();
  const { status } = spawnSync(process.argv[1], process.argv.slice(2), { stdio: "inherit" });
  require("fs").writeSync(3, String(Number(process.hrtime.bigint() - start) / 1e6));
  process.exit(status ?? 1);`;

export function run(command: string, args: string[], options: SpawnSyncOptions = {}): Run {
  const result = spawnSync(process.execPath, ["-e", STOPWATCH, "--", command, ...args], {
    cwd: scratch,
    maxBuffer: Infinity,
    stdio: ["pipe", "pipe", "pipe", "pipe"],
    ...options,
    env: { ...ENVIRONMENT, ...options.env },
  });
  const milliseconds = Number(result.output?.[3]?.toString());
  const output = `${result.stdout?.toString()}${result.stderr?.toString()}`;
  if (result.status !== 0)
    throw new Error(`${command} ${args.join(" ")} failed: ${result.error?.message ?? output}`);
  return { milliseconds, output };
}

/** Throws unless the output contains `words`, so that a fast run that did no work cannot count. */
export function expecting(words: string, result: Run): Run {
  if (!result.output.includes(words)) throw new Error(`expected "${words}" in: ${result.output}`);
  return result;
}

const memoryProbe = join(scratch, "memory.cjs");
writeFileSync(
  memoryProbe,
  'process.on("exit", () => require("fs").writeSync(1, `peak ${process.resourceUsage().maxRSS}\\n`));',
);

/** Makes Node print its peak resident memory, threads included, for `megabytesOf`. */
export const MEMORY_FLAGS = ["--require", memoryProbe];

export function megabytesOf({ output }: Run): number {
  return (
    (Math.max(...[...output.matchAll(/^peak (\d+)$/gm)].map(([, kibibytes]) => Number(kibibytes))) * 1024) /
    1e6
  );
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}

/** Returns the median time of each contender. They take turns, so that a busy moment slows them all. */
export function race<Name extends string>(
  rounds: number,
  contenders: Record<Name, (round: number) => Run>,
): Record<Name, number> {
  const entries = Object.entries<(round: number) => Run>(contenders);
  const times = Array.from({ length: rounds }, (_, round) =>
    entries.map(([, contender]) => contender(round).milliseconds),
  );
  return Object.fromEntries(
    entries.map(([name], index) => [name, median(times.map((it) => it[index] ?? NaN))]),
  ) as Record<Name, number>;
}

export function row(what: string, figure: string): void {
  print(`  ${what.padEnd(50)}${figure}`);
}

export function time(milliseconds: number): string {
  return milliseconds < 1000 ? `${milliseconds.toFixed(0)} ms` : `${(milliseconds / 1000).toFixed(2)} s`;
}

/** Prints a figure beside its bound. A miss makes the benchmark exit 1. */
export function bounded(
  what: string,
  value: number,
  unit: "×" | " MB" | " kB" | "",
  bound: "under" | "at most" | "at least",
  limit: number,
): void {
  const holds = { under: value < limit, "at most": value <= limit, "at least": value >= limit }[bound];
  row(
    what,
    `${value.toFixed(unit === "×" ? 2 : 0)}${unit}`.padEnd(10) +
      `${bound} ${limit}${unit}: ${holds ? "ok" : "MISSED"}`,
  );
  if (!holds) process.exitCode = 1;
}
