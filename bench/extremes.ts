import { LIMITS } from "../src/model/tree";
import { print } from "../src/terminal/print";
import { addition, makePost, NEWEST } from "./corpus";
import { bounded, race, row, time, type Run } from "./measure";
import { BenchSite } from "./site";

/** The greatest slowdown allowed for four times the input. A quadratic algorithm would give sixteen. */
export const LINEAR = 6;

/** In a piece, this stands for a number that differs in each repeat. */
const COUNTER = "NNNNNN";

const PIECES: [piece: string, markup?: "markdown"][] = [
  ["<a:"],
  ["<"],
  ["\n"],
  ["a\n"],
  ['<a:b>="'],
  ["#a "],
  [`#t${COUNTER} `],
  ["@a@b."],
  ["[*", "markdown"],
  ["- a\n", "markdown"],
  ["http://a/{[(", "markdown"],
  ["_a http://a.b/c_d_ _", "markdown"],
  ["http://a.b/cを", "markdown"],
  ["*http://a.b/*c", "markdown"],
];

function repeated(piece: string, bytes: number): string {
  let count = 0;
  return piece
    .repeat(Math.floor(bytes / Buffer.byteLength(piece)))
    .replaceAll(COUNTER, () => String(count++).padStart(COUNTER.length, "0"));
}

export function extremes(): void {
  print("Awkward input, each against a quarter of it");
  const pushText = (
    site: BenchSite,
    round: number,
    piece: string,
    bytes: number,
    expected: string,
    markup?: "markdown",
  ): Run => {
    const text = `${round}${repeated(piece, bytes - 8)}.`;
    return site.push(addition({ ...makePost("awkward", NEWEST, text), markup }), expected);
  };
  for (const [piece, markup] of PIECES) {
    const [quarter, whole] = [new BenchSite(1), new BenchSite(1)];
    for (const site of [quarter, whole]) site.firstBuild();
    const times = race(3, {
      quarter: (round) => pushText(quarter, round, piece, LIMITS.text / 4, "published 1", markup),
      whole: (round) => pushText(whole, round, piece, LIMITS.text, "published 1", markup),
    });
    bounded(
      `1 MiB of ${JSON.stringify(piece)}${markup ? " in Markdown" : ""}: ${time(times.whole)}`,
      times.whole / times.quarter,
      "×",
      "at most",
      LINEAR,
    );
  }

  const [quarter, whole] = [new BenchSite(5000, "long"), new BenchSite(20_000, "long")];
  const builds = race(3, { quarter: () => quarter.firstBuild(), whole: () => whole.firstBuild() });
  bounded(
    `a first build of a topic of 20,000: ${time(builds.whole)}`,
    builds.whole / builds.quarter,
    "×",
    "at most",
    LINEAR,
  );
  const add = (site: BenchSite) => (round: number) =>
    site.push(addition(makePost(`more ${round}`, NEWEST, `More ${round}.`, "long")), "published 1");
  const additions = race(3, { quarter: add(quarter), whole: add(whole) });
  bounded(
    `one more in that topic: ${time(additions.whole)}`,
    additions.whole / additions.quarter,
    "×",
    "at most",
    LINEAR,
  );
  bounded("  against its first build", additions.whole / builds.whole, "×", "at most", 0.25);

  const site = new BenchSite(1);
  site.firstBuild();
  row(
    "refusing a text of 100 MiB",
    time(pushText(site, 0, "a", 100 * LIMITS.text, "over the limit").milliseconds),
  );
}
