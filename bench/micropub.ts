import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../src/preview/free-port";
import { print } from "../src/terminal/print";
import { bounded, median, row, run, time } from "./measure";
import { IDLE, post, startService, untilIndexed, type RunningService } from "./service";
import { corpus } from "./site";

const ROUNDS = 15;

async function serviceAmong(count: number): Promise<RunningService> {
  const port = await freePort();
  const service = await startService(corpus(count).installedCopy("--service", String(port)), port);
  await untilIndexed(service);
  return service;
}

export async function micropub(): Promise<void> {
  print("The service, among 100,000 statuses");
  const [small, large] = [await serviceAmong(1000), await serviceAmong(100_000)];
  run("sync", []);
  const [smallTimes, largeTimes]: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    smallTimes.push(await post(small, round));
    largeTimes.push(await post(large, round));
  }
  row("a post through Micropub, until its 201", time(median(largeTimes)));
  bounded("  against the same among 1,000", median(largeTimes) / median(smallTimes), "×", "at most", 1.5);
  await sleep(IDLE);
  bounded("memory when idle", large.megabytes("VmRSS"), " MB", "at most", 150);
  await Promise.all([small.stop(), large.stop()]);
}
