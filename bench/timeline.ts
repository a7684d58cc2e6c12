import { statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../src/preview/free-port";
import { sendCommand } from "../src/service/api/control/socket";
import { OWN_TERMINAL } from "../src/service/api/control/terminal";
import { ServiceFolder } from "../src/service/store/folder";
import type { ListedPost } from "../src/service/wire/posts";
import { print } from "../src/terminal/print";
import { bounded, median, row, run } from "./measure";
import { addHandle, startService, untilIndexed, withStore, type RunningService } from "./service";
import { corpus } from "./site";
import { storeTimeline } from "./timeline-posts";

const [WARM_UP, ROUNDS] = [50, 201];
const POSTS_ON_A_PAGE = 20;
/** After so many requests in a row, V8 can keep its garbage until a time limit of its own, of about 100 seconds. */
const LONG_IDLE = 120_000;

/** How far down the list a page starts, from 0 to 1. No deep page of the long list is asked twice, so none is cached. */
const DEPTHS: Record<string, (round: number) => number> = {
  "the first page": () => 0,
  "a page in the older half": (round) => 0.5 + (0.5 * round) / (WARM_UP + ROUNDS),
};

interface Reader {
  folder: ServiceFolder;
  service: RunningService;
  /** The ids in the whole timeline, newest first. */
  shown: number[];
}

async function readerOf(count: number): Promise<Reader> {
  const port = await freePort();
  const bare = corpus(1000).installedCopy("--service", String(port));
  addHandle(bare);
  const shown = withStore(bare, (store) => storeTimeline(store, count));
  const service = await startService(bare, port);
  await untilIndexed(service);
  return { folder: new ServiceFolder(bare, {}), service, shown };
}

/**
 * Asks for a page, checks its posts, and returns the milliseconds. It uses the service's socket as the command does,
 * since the time to start a process would hide any difference.
 */
async function timePage({ folder, shown }: Reader, depth: number): Promise<number> {
  const first = Math.floor(depth * (shown.length - POSTS_ON_A_PAGE));
  const words = ["timeline", "--json", ...(first > 0 ? [`--before=${shown[first - 1]}`] : [])];
  let json = "";
  const [ignore, printDataPart] = [(): void => undefined, (part: string): void => void (json += part)];
  const terminal = { ...OWN_TERMINAL, print: ignore, printError: ignore, printDataPart };
  const start = performance.now();
  if (!(await sendCommand(folder, { words, input: "" }, terminal)))
    throw new Error("the service has stopped");
  const milliseconds = performance.now() - start;
  const found = (JSON.parse(json) as ListedPost[]).map(({ id }) => id).join(" ");
  const expected = shown.slice(first, first + POSTS_ON_A_PAGE).join(" ");
  if (found !== expected) throw new Error(`expected the posts ${expected}, and there were ${found}`);
  return milliseconds;
}

export async function timeline(): Promise<void> {
  print("The timeline, with 1,000 accounts followed and 200,000 posts stored");
  const [small, large] = [await readerOf(1000), await readerOf(200_000)];
  run("sync", []);
  for (const [kind, depthIn] of Object.entries(DEPTHS)) {
    const [smallTimes, largeTimes]: [number[], number[]] = [[], []];
    for (let round = 0; round < WARM_UP + ROUNDS; round++) {
      smallTimes.push(await timePage(small, depthIn(round)));
      largeTimes.push(await timePage(large, depthIn(round)));
    }
    const [ofSmall, ofLarge] = [median(smallTimes.slice(WARM_UP)), median(largeTimes.slice(WARM_UP))];
    row(kind, `${ofLarge.toFixed(1)} ms`);
    bounded("  against the same among 1,000", ofLarge / ofSmall, "×", "at most", 1.5);
  }
  await sleep(LONG_IDLE);
  bounded("peak memory", large.service.megabytes("VmHWM"), " MB", "at most", 250);
  bounded("memory when idle", large.service.megabytes("VmRSS"), " MB", "at most", 150);
  await Promise.all([small.service.stop(), large.service.stop()]);
  row("the database", `${(statSync(join(large.folder.path, "service.sqlite")).size / 1e6).toFixed(0)} MB`);
}
