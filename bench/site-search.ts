import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium, type Browser } from "playwright-core";
import { formatNumber } from "../src/model/count";
import { fold } from "../src/render/text/matching";
import { print } from "../src/terminal/print";
import { bounded, row } from "./measure";
import { startMeteredCaddy, type MeteredCaddy } from "./metered-caddy";
import { missingProse, prosePosts } from "./prose";
import { BenchSite } from "./site";

const SAMPLES = 5;
const ABSENT_WORDS = ["quokka", "zeitgeber", "podcasting", "interstation", "thereing", "smartphone", "xqj"];
const CHROMIUM_NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"];
const CHROMIUM_FLAGS = [
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--no-proxy-server",
  "--disable-gpu",
];

/** A status as a reader sees it. */
interface Prose {
  id: string;
  text: string;
}

function findProgram(names: readonly string[]): string | undefined {
  const directories = process.env.PATH?.split(delimiter) ?? [];
  return names.flatMap((name) => directories.map((it) => join(it, name))).find((path) => existsSync(path));
}

function idsWith(statuses: readonly Prose[], term: string): string[] {
  return statuses.filter(({ text }) => text.includes(term)).map(({ id }) => id);
}

/** From each of a few stretches of the archive, takes the first match of `pattern` that only one status has. */
function rareTerms(statuses: readonly Prose[], pattern: RegExp): string[] {
  const whole = statuses.map(({ text }) => text).join("\n");
  const common = new Set<string>();
  return Array.from({ length: SAMPLES }, (_, sample) => {
    for (const [term] of whole.slice((whole.length * (sample + 0.5)) / SAMPLES).matchAll(pattern)) {
      if (!common.has(term) && !whole.includes(term, whole.indexOf(term) + 1)) return term;
      common.add(term);
    }
    throw new Error(`the corpus has no rare match of ${pattern}`);
  });
}

function termsByKind(statuses: readonly Prose[]): Record<string, string[]> {
  return {
    "a word of 3 or 4 letters": rareTerms(statuses, /(?<= )[a-z]{3,4}(?= )/g),
    "a word of 5 to 7 letters": rareTerms(statuses, /(?<= )[a-z]{5,7}(?= )/g),
    "a word of 11 letters or more": rareTerms(statuses, /(?<= )[a-z]{11,}(?= )/g),
    "a part of a word": rareTerms(statuses, /(?<= [a-z]{2})[a-z]{5}(?=[a-z])/g),
    "a phrase of three words": rareTerms(statuses, /(?<= )[a-z]+ [a-z]+ [a-z]+(?= )/g),
    "a word that no status has": ABSENT_WORDS.filter((word) => idsWith(statuses, word).length === 0),
  };
}

/** Searches with an empty cache. Throws unless the hits are right, so that a search that did no work cannot count. */
async function kilobytesFor(
  browser: Browser,
  server: MeteredCaddy,
  term: string,
  ids: string[],
): Promise<number> {
  const page = await browser.newPage();
  const query = term.includes(" ") ? `"${term}"` : term;
  await page.goto(`${server.origin}/search?q=${encodeURIComponent(query)}`);
  const state = page.locator("#search-state", { hasText: /^(Found|No status|Showing|The search)/ });
  const said = await state.innerText({ timeout: 300_000 });
  // A browser without a window does not ask for the icon.
  await page.evaluate(async () => {
    const icon = document.querySelector<HTMLLinkElement>("link[rel=icon]");
    if (icon) await (await fetch(icon.href)).arrayBuffer();
  });
  await page.waitForLoadState("networkidle");
  const hits = await page
    .locator("#search-results .h-entry:has(mark) .u-url:has(time)")
    .evaluateAll((links) => links.map((link) => link.getAttribute("href")?.split("/").pop()));
  await page.close();
  if (hits.join() !== ids.join() || !said.startsWith(ids.length > 0 ? `Found ${ids.length} ` : "No status"))
    throw new Error(`${query} should find [${ids.join()}], but found [${hits.join()}]: ${said}`);
  return server.takeBytes() / 1000;
}

/** Prints the worst of each kind of search, and returns the worst of all. */
async function worstSearch(browser: Browser, count: number): Promise<number> {
  const posts = [...prosePosts(count)];
  const site = new BenchSite(count, undefined, posts);
  site.firstBuild();
  const statuses = posts.toReversed().map(({ id, text }) => ({
    id,
    text: fold(text.replace(/<https:\S+>="a link"/, "a link").replace(/\s+/g, " ")),
  }));
  const kinds = termsByKind(statuses);
  const server = await startMeteredCaddy(site.publicDirectory);
  let worstOfAll = 0;
  try {
    for (const [kind, terms] of Object.entries(kinds)) {
      const sizes: number[] = [];
      for (const term of terms)
        sizes.push(await kilobytesFor(browser, server, term, idsWith(statuses, term)));
      const worst = Math.max(...sizes);
      row(
        kind,
        `${Math.min(...sizes).toFixed(0)} to ${worst.toFixed(0)} kB (${terms[sizes.indexOf(worst)]})`,
      );
      // The index knows words, so a rare phrase of common ones is shown, but has no bound.
      if (!kind.includes("phrase")) worstOfAll = Math.max(worstOfAll, worst);
    }
  } finally {
    server.stop();
  }
  return worstOfAll;
}

export async function siteSearch(): Promise<void> {
  const executablePath = findProgram(CHROMIUM_NAMES);
  for (const count of [10_000, 100_000]) {
    print(`All bytes of a search for something rare, among ${formatNumber(count)} statuses of prose`);
    const missing = !executablePath ? "chromium" : !findProgram(["caddy"]) ? "caddy" : missingProse(count);
    if (missing) return row(`The package ${missing} is not installed`, "left out");
    const browser = await chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
    const worst = await worstSearch(browser, count).finally(() => browser.close());
    if (count === 10_000) bounded("the worst word", worst, " kB", "under", 190);
    else row("the worst word", `${worst.toFixed(0)} kB`.padEnd(10) + "the aim is 500 kB");
  }
}
