import { print } from "../src/terminal/print";
import { addition, COMMON_TAG, makePost, NEWEST } from "./corpus";
import { bounded, megabytesOf, MEMORY_FLAGS, race, row, run, time, type Run } from "./measure";
import { BenchSite } from "./site";

export function million(): void {
  print("1,000,000 statuses");
  const [small, large] = [new BenchSite(1000), new BenchSite(1_000_000)];
  small.firstBuild();
  const built = large.firstBuild(MEMORY_FLAGS);
  row("a first build", time(built.milliseconds));
  bounded("  peak memory", megabytesOf(built), " MB", "at most", 800);

  run("sync", []);
  const post =
    (site: BenchSite) =>
    (round: number): Run =>
      site.push(
        addition(makePost(`new ${round}`, NEWEST + round * 60_000, `One more status. ${COMMON_TAG}`)),
        "published 1 new",
      );
  const times = race(15, {
    node: () => run(process.execPath, ["-e", "0"]),
    small: post(small),
    large: post(large),
  });
  row(
    "a new status",
    `${time(times.large).padEnd(10)}${(times.large / times.small).toFixed(2)}× among 1,000`,
  );
  bounded("  against node -e 0", times.large / times.node, "×", "at most", 6);
}
