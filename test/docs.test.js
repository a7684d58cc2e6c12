import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import MarkdownIt from "markdown-it";
import { expect, it } from "vitest";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const MANUAL = readdirSync(join(ROOT, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const parse = (page) => new MarkdownIt().parse(read(page), {});

/** Returns the relative links and pictures of a page, with their paths from the top of the project. */
function linksOf(page) {
  return parse(page)
    .flatMap((token) => token.children ?? [])
    .map((token) => token.attrGet("href") ?? token.attrGet("src"))
    .filter((address) => address !== null && !URL.canParse(address))
    .map((address) => {
      const [path, anchor] = address.split("#").map(decodeURIComponent);
      return { address, path: path ? join(dirname(page), path) : page, anchor };
    });
}

/** Returns the ids that GitHub gives to the headings of a page. */
function anchorsOf(page) {
  return parse(page)
    .filter((_, index, tokens) => tokens[index - 1]?.type === "heading_open")
    .map(({ children }) => children.map((token) => token.content).join(""))
    .map((heading) => heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, ""))
    .map((words) => words.replaceAll(" ", "-"));
}

it.each(["README.md", ...MANUAL])("has no broken link in %s", (page) => {
  const broken = linksOf(page).filter(
    ({ path, anchor }) => !existsSync(join(ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor)),
  );
  expect(broken.map(({ address }) => address)).toEqual([]);
});

it("has every page that the source names", () => {
  const named = readdirSync(join(ROOT, "src"), { recursive: true })
    .filter((path) => /\.tsx?$/.test(path))
    .flatMap((path) => read(join("src", path)).match(/\bdocs\/[\w-]+\.md\b/g) ?? []);
  expect(named).not.toEqual([]);
  expect(named.filter((page) => !MANUAL.includes(page))).toEqual([]);
});

it("lists every page in the manual's index", () => {
  const listed = ["docs/README.md", ...linksOf("docs/README.md").map(({ path }) => path)];
  expect(MANUAL.filter((page) => !listed.includes(page))).toEqual([]);
});
