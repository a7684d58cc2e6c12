import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { print } from "../src/terminal/print";
import { writeHugoSite } from "./corpus";
import { bounded, megabytesOf, MEMORY_FLAGS, race, row, run, scratch, time, type Run } from "./measure";
import { corpus } from "./site";

export function againstHugo(): void {
  print("A first build of 10,000 statuses, beside Hugo");
  if (spawnSync("hugo", ["version"]).status !== 0) return row("Hugo is not installed", "left out");
  const source = join(scratch, "hugo");
  writeHugoSite(source, 10_000);
  const site = corpus(10_000);
  const { ours, hugo } = race(15, {
    ours: () => site.firstBuild(),
    hugo: (round) => {
      run("sync", []);
      return run("hugo", ["--quiet", "--source", source, "--destination", join(scratch, `hugo-${round}`)]);
    },
  });
  row("status-git", time(ours));
  row(run("hugo", ["version"]).output.replace(/[+-].*/s, ""), time(hugo));
  bounded("times as fast as Hugo", hugo / ours, "×", "at least", 1.6);
}

export function scaling(): void {
  print("A first build of 100,000 statuses");
  const [small, large] = [corpus(10_000), corpus(100_000)];
  const largeRuns: Run[] = [];
  const times = race(3, {
    small: () => small.firstBuild(MEMORY_FLAGS),
    large: (round) => (largeRuns[round] = large.firstBuild(MEMORY_FLAGS)),
  });
  row("time", time(times.large));
  bounded("against 10,000", times.large / times.small, "×", "at most", 12);
  bounded("peak memory", Math.max(...largeRuns.map(megabytesOf)), " MB", "at most", 400);
}
