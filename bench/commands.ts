import { join } from "node:path";
import { print } from "../src/terminal/print";
import { NEWEST, posts } from "./corpus";
import { bounded, expecting, race, row, run, time, type Run } from "./measure";
import { CLI, corpus } from "./site";

const SPARSE_ROUNDS = 11;
const FULL_ROUNDS = 3;

interface Clone {
  run: (args: string[], expected: string) => Run;
  /** The local identifiers of some of the oldest statuses. */
  oldIds: string[];
}

function cloneOf(count: number, ...flags: string[]): Clone {
  const bare = corpus(count).installedCopy();
  const cwd = join(bare, "../statuses");
  run(process.execPath, [CLI, "init", cwd, "--remote", bare, ...flags]);
  const oldIds: string[] = [];
  for (const { id, topic } of posts(count))
    if (topic === undefined && oldIds.push(id) === SPARSE_ROUNDS) break;
  return {
    oldIds,
    run: (args, expected) => expecting(expected, run(process.execPath, [CLI, ...args], { cwd })),
  };
}

/** The order matters: each command works on what the earlier ones left. */
const COMMANDS: [name: string, args: (round: number, clone: Clone) => string[], expected: string][] = [
  [
    "post",
    (round) => ["post", "--date", new Date(NEWEST + round * 60_000).toISOString(), `Number ${round}.`],
    "published 1 new",
  ],
  ["edit last", (round) => ["edit", "last", `Edit ${round}.`], "published 1 edited"],
  ["delete last", () => ["delete", "last"], "removed 1"],
  [
    "edit, by an old identifier",
    (round, { oldIds }) => ["edit", oldIds[round] ?? "", "Mended."],
    "published 1 edited",
  ],
  ["delete, by an old identifier", (round, { oldIds }) => ["delete", oldIds[round] ?? ""], "removed 1"],
];

export function commands(): void {
  for (const isSparse of [true, false]) {
    print(
      `Whole commands among 100,000 statuses, push and hook included, in a ${isSparse ? "sparse" : "full"} clone`,
    );
    const flags = isSparse ? ["--sparse"] : [];
    const [small, large] = [cloneOf(1000, ...flags), cloneOf(100_000, ...flags)];
    run("sync", []);
    for (const [name, args, expected] of COMMANDS) {
      const times = race(isSparse ? SPARSE_ROUNDS : FULL_ROUNDS, {
        node: () => run(process.execPath, ["-e", "0"]),
        small: (round) => small.run(args(round, small), expected),
        large: (round) => large.run(args(round, large), expected),
      });
      const [againstNode, againstSmall] = [times.large / times.node, times.large / times.small];
      row(
        name,
        `${time(times.large).padEnd(10)}${againstNode.toFixed(1)}× node -e 0, ${time(times.small)} among 1,000`,
      );
      if (isSparse) bounded("  against the same among 1,000", againstSmall, "×", "at most", 1.5);
    }
  }
}
