import { statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../src/preview/free-port";
import { ServiceFolder } from "../src/service/store/folder";
import { print } from "../src/terminal/print";
import { posts } from "./corpus";
import { bounded, median, row, run, time } from "./measure";
import { findStatuses, IDLE, startService, untilIndexed, type RunningService } from "./service";
import { corpus } from "./site";

const ROUNDS = 15;
const HITS_ON_A_PAGE = 20;

/** The term to look for among `count` statuses. */
const TERMS: Record<string, (count: number) => string> = {
  "a word that one status has": (count) => `no${Math.floor(count * 0.54321)}`,
  "a word that most have": () => "that",
  "a word that none has": () => "zeppelin",
  "a Chinese word of two characters": () => "灯台",
  "a phrase": () => "orchard kettle",
  "a word that none has, made of common parts": () => "parchive",
  "two letters that none has": () => "zq",
};

interface IndexedSite {
  count: number;
  bare: string;
  service: RunningService;
  indexingTime: number;
}

async function indexedSite(count: number): Promise<IndexedSite> {
  const port = await freePort();
  const bare = corpus(count).installedCopy("--service", String(port));
  run("sync", []);
  const service = await startService(bare, port);
  const start = performance.now();
  await untilIndexed(service);
  return { count, bare, service, indexingTime: performance.now() - start };
}

/** Returns a function that searches once, checks the hits against the corpus, and returns the milliseconds. */
function timedSearch(
  { count, service }: IndexedSite,
  termAmong: (count: number) => string,
): () => Promise<number> {
  const [term, ids]: [string, string[]] = [termAmong(count), []];
  for (const { id, text } of posts(count)) if (text.replace(/\s+/g, " ").includes(term)) ids.push(id);
  const expected = ids.slice(-HITS_ON_A_PAGE).reverse();
  return async () => {
    const start = performance.now();
    const found = await findStatuses(service, `"${term}"`);
    const milliseconds = performance.now() - start;
    if (found.length !== expected.length || !expected.every((id, rank) => found[rank]?.endsWith(id)))
      throw new Error(`expected "${term}" in ${expected.join(" ")}, and it was in ${found.join(" ")}`);
    return milliseconds;
  };
}

export async function search(): Promise<void> {
  print("Micropub's search, among 100,000 statuses");
  const [small, large] = [await indexedSite(10_000), await indexedSite(100_000)];
  row("making the index, the first time", time(large.indexingTime));
  for (const [kind, termAmong] of Object.entries(TERMS)) {
    const [searchSmall, searchLarge] = [timedSearch(small, termAmong), timedSearch(large, termAmong)];
    const [smallTimes, largeTimes]: [number[], number[]] = [[], []];
    for (let round = 0; round < ROUNDS; round++) {
      smallTimes.push(await searchSmall());
      largeTimes.push(await searchLarge());
    }
    row(kind, time(median(largeTimes)));
    bounded("  against the same among 10,000", median(largeTimes) / median(smallTimes), "×", "at most", 3);
  }
  await sleep(IDLE);
  bounded("peak memory", large.service.megabytes("VmHWM"), " MB", "at most", 250);
  bounded("memory when idle", large.service.megabytes("VmRSS"), " MB", "at most", 200);
  await Promise.all([small.service.stop(), large.service.stop()]);
  const { size } = statSync(join(new ServiceFolder(large.bare, {}).path, "service.sqlite"));
  row("the database", `${(size / 1e6).toFixed(0)} MB`);
}
