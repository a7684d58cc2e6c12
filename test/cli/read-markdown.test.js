import fc from "fast-check";
import { beforeAll, describe, expect, it } from "vitest";
import { textOfContent } from "../../src/client/published-status";
import { htmlToMarkup } from "../../src/foreign/html-to-markup";
import { readStatuses } from "../../src/index";
import { markdownToHtml } from "../../src/render/text/markdown";
import { textToHtml, toArticle } from "../../src/render/text/markup";
import { coldCli, scratch } from "../support/sandbox.js";
import { startFileHost, startHttp, startPreview } from "../support/servers.js";
import { createSite, PUBLIC_URL, status } from "../support/site.js";

const TEXT = "*One* ~~two~~\n\n```js\n\ta  b\n\n\nc\n```\n\n> - [d](https://d.example/)\n>   1. e";

it.each([
  TEXT,
  "**a** `` `b `` *c*\nd",
  "**_a_** b",
  "- a\n\n- b\n\n  c\n\n+ d",
  "- a\n  ```\n\n  b\n\n  ```\n-\n- c",
  "0. a\n\n***\n\n> > b",
  '[**a** `b`](https://a.example/ "Title") https\\://b.example',
  '[say "a"](https://a.example/)',
  "<std::vector>",
])("reads %j as it was typed", (text) => {
  const content = toArticle(markdownToHtml(text, PUBLIC_URL), "en");
  expect(textOfContent(content)).toEqual({ text, markup: "markdown" });
});

it("reads a plain status as plain markup, whatever it holds", () => {
  const pieces = [...'*`<>" \n-', "<std::vector>", "<https://a.example/>", '="b"', "<data:x>", "    "];
  const property = fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 12 }), (parts) => {
    const content = toArticle(textToHtml(parts.join("")), "en");
    expect(textOfContent(content)).toEqual({ text: htmlToMarkup(content) });
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

describe.each([
  ["our own server", "routed", (root) => startPreview(root)],
  ["a file host", "static", (root) => startFileHost(root, "")],
])("from %s", (_, layout, startServer) => {
  let origin;
  beforeAll(async () => {
    const site = createSite({ config: { layout } });
    origin = await startServer(site.publicDirectory);
    site.push({
      ...status("stays", "2026-03-01T00:00:00Z"),
      ...status("a", "2026-03-02T00:00:00Z", {
        text: TEXT,
        topic: "garden",
        files: {
          x_status_git_markup: "markdown",
          x_status_git_edited: "2026-03-03T00:00:00Z",
          x_status_git_moved: "/statuses/2026-03/a\n/topics/gone/a",
        },
      }),
    });
  });

  it.each(["/statuses/2026-03/a", "/topics/gone/a"])("follows the former permalink %s", async (route) => {
    expect(await readStatuses(origin + route)).toMatchObject([
      { identifier: "urn:test:a", text: TEXT, markup: "markdown", edited: "2026-03-03T00:00:00Z" },
    ]);
  });

  it("prints Markdown, and the time of an edit", async () => {
    expect((await coldCli(scratch(), ["read", `${origin}/topics/garden/a`])).stdout).toBe(
      `2026-03-02T00:00:00Z · edited 2026-03-03T00:00:00Z · in garden\n${PUBLIC_URL}/topics/garden/a\n${TEXT.replace(/^(?=.)/gm, "  ")}\n`,
    );
  });
});

it("gives up on pages that forward in a loop", async () => {
  const page = '<meta http-equiv="refresh" content="0; url=/a"><link rel="canonical" href="/a">';
  const origin = await startHttp((_, response) =>
    response.writeHead(200, { "Content-Type": "text/html" }).end(page),
  );
  await expect(readStatuses(`${origin}/a`)).rejects.toThrow(/forwards in a loop/);
});
