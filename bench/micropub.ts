import { setTimeout as sleep } from "node:timers/promises";
import { SERVICE_ROUTES } from "../src/model/service-routes";
import { freePort } from "../src/preview/free-port";
import { print } from "../src/terminal/print";
import { NEWEST } from "./corpus";
import { bounded, median, row, run, time } from "./measure";
import { startService, type RunningService } from "./service";
import { corpus } from "./site";

const ROUNDS = 15;
/** Long enough for V8 to hand back what the posts used. */
const IDLE = 15_000;

async function post({ origin, token }: RunningService, round: number): Promise<number> {
  const published = new Date(NEWEST + round * 60_000).toISOString();
  const start = performance.now();
  const answer = await fetch(origin + SERVICE_ROUTES.micropub, {
    method: "POST",
    headers: { Authorization: `Bearer ${token}` },
    body: new URLSearchParams({ h: "entry", content: `Number ${round}.`, published }),
  });
  const text = await answer.text();
  if (answer.status !== 201) throw new Error(text);
  return performance.now() - start;
}

async function serviceAmong(count: number): Promise<RunningService> {
  const port = await freePort();
  return startService(corpus(count).installedCopy("--service", String(port)), port);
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
