import { usualDirectory } from "../src/author/statuses/status-directory";
import { print } from "../src/terminal/print";
import { addition, COMMON_TAG, makePost, NEWEST, type Post } from "./corpus";
import { bounded, race, row, run, time } from "./measure";
import { corpus } from "./site";

const ROUNDS = 15;

function newPost(round: number, text = `One more status. ${COMMON_TAG}`): Post {
  return makePost(`new ${round}`, NEWEST + round * 60_000, text);
}

/** What to push in each round, and the hook's expected output. Each kind works on what the earlier ones left. */
const KINDS: [name: string, commands: (round: number) => string, expected: string][] = [
  ["a new status", (round) => addition(newPost(round)), "published 1 new"],
  ["an edit", (round) => addition(newPost(round, "Other words.")), "published 1 edited"],
  ["a deletion", (round) => `D ${usualDirectory(newPost(round))}\n`, "removed 1"],
  [
    "a topic status",
    (round) => addition(makePost(`topic ${round}`, NEWEST, `Number ${round}.`, "topic7")),
    "published 1 new",
  ],
  [
    "the first of a new month",
    (round) => addition(makePost(`month ${round}`, Date.UTC(2026, 6 + round), "A new month.")),
    "published 1 new",
  ],
];

export function pushes(): void {
  print("The hook, for one push among 100,000 statuses");
  const [small, large] = [corpus(1000), corpus(100_000)];
  for (const site of [small, large]) site.firstBuild();
  run("sync", []);
  for (const [index, [name, commands, expected]] of KINDS.entries()) {
    const times = race(ROUNDS, {
      node: () => run(process.execPath, ["-e", "0"]),
      small: (round) => small.push(commands(round), expected),
      large: (round) => large.push(commands(round), expected),
    });
    const [againstNode, againstSmall] = [times.large / times.node, times.large / times.small];
    row(
      name,
      `${time(times.large).padEnd(10)}${againstNode.toFixed(2)}× node -e 0 (${time(times.node)}), ${againstSmall.toFixed(2)}× among 1,000`,
    );
    if (index > 0) continue;
    bounded("  against node -e 0", againstNode, "×", "at most", 6);
    bounded("  against the same among 1,000", againstSmall, "×", "at most", 1.5);
  }
}
