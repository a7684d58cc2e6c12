import { print } from "../src/terminal/print";
import { addition, makePost, NEWEST } from "./corpus";
import { bounded, race, row, run, time } from "./measure";
import { BenchSite } from "./site";

const PAGES = 500;
const ROUNDS = 9;

function source(path: string, content: string): string {
  const xml = `<?xml version="1.0"?>
<article xmlns="http://www.w3.org/1999/xhtml" xmlns:s="urn:fdc:ladys.computer:20231231:Shu1She4" xmlns:xlink="http://www.w3.org/1999/xlink">${content}</article>`;
  return `M 100644 inline sources/${path}\ndata ${Buffer.byteLength(xml)}\n${xml}\n`;
}

function page(number: number, words = "first"): string {
  const paragraphs = `<p>The ${words} words of a page, with <a href="/">a link</a>.</p>`.repeat(30);
  const embed = '<s:link xlink:show="embed" xlink:href="about:shushe?include=footer.xml"/>';
  return source(`pages/${number}.xhtml`, `<h1>Page ${number}</h1>${paragraphs}${embed}`);
}

export function sources(): void {
  print("500 pages from sources that share an include, beside 1,000 statuses");
  const site = new BenchSite(1000);
  site.firstBuild();
  const footer = (round: number): string => source("includes/footer.xml", `<p>Footer ${round}.</p>`);
  site.push(
    footer(-1) + Array.from({ length: PAGES }, (_, number) => page(number)).join(""),
    "published the site",
  );
  if (!site.has(`pages/${PAGES - 1}.xhtml`)) throw new Error("the pages were not published");
  const { first } = race(3, { first: () => site.firstBuild() });
  row("a first build", time(first));
  run("sync", []);
  const times = race(ROUNDS, {
    page: (round) => site.push(page(round, "other"), "published the site"),
    status: (round) =>
      site.push(addition(makePost(`new ${round}`, NEWEST + round * 60_000, "One more.")), "published 1 new"),
    include: (round) => site.push(footer(round), "published the site"),
  });
  row("a push that changes the include", time(times.include));
  row("a push of a status", time(times.status));
  row("a push that changes one page", time(times.page));
  bounded("  against the first build", times.page / first, "×", "at most", 0.5);
}
