import { join } from "node:path";
import { expect, it } from "vitest";
import { readFiles, ROOT, writeFiles } from "../support/sandbox.js";
import { createSite } from "../support/site.js";

const FIXTURE = join(ROOT, "test/fixtures/site");

/** Bundled code and styles change with the bundler. The browser tests cover them. */
function withoutCode([path, content]) {
  const text = path.endsWith(".css")
    ? ""
    : content.replace(/(<(script|style)\b[^>]*>).*?(<\/\2>)/gs, "$1...$3");
  return [path, text];
}

// After a change that is meant, run this with UPDATE_EXPECTED=1 and read the difference.
it("turns the input folder into the expected folder", () => {
  const site = createSite();
  expect(site.push(readFiles(join(FIXTURE, "input"), null))).toMatch(/^published 3 new statuses/);
  const files = Object.entries(site.files()).map(withoutCode);
  if (process.env.UPDATE_EXPECTED) {
    const bytes = files.map(([path, text]) => [`expected/${path}`, Buffer.from(text, "latin1")]);
    writeFiles(FIXTURE, { expected: null, ...Object.fromEntries(bytes) });
  }
  expect(Object.fromEntries(files)).toEqual(readFiles(join(FIXTURE, "expected"), "latin1"));
});
