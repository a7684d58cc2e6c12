import { expect, it } from "vitest";
import { png } from "../support/images.js";
import { ask, freePort, startFileHost } from "../support/servers.js";
import { createSite, manyStatuses, status } from "../support/site.js";

const FILES = {
  ...manyStatuses(301, "2026-03-20T00:00:00Z", () => ({ topic: "long" })),
  ...status("a b#?%", "2026-02-02T10:15:00Z", { files: { "x_status_git_media_1.png": png(2, 2) } }),
  ...status("index", "2026-03-02T10:15:00Z"),
  ...status("page", "2026-03-02T10:15:00Z", { topic: "café" }),
  "pages/now.txt": "Now.",
};

it("has no dead link on a plain file server, below a path", async () => {
  const port = await freePort();
  const base = `http://127.0.0.1:${port}/notes`;
  const site = createSite({ config: { layout: "static", publicUrl: base } });
  site.push(FILES);
  const origin = await startFileHost(site.publicDirectory, "/notes", port);

  const found = new Set([`${base}/`]);
  for (const url of found) {
    const { status, headers, body } = await ask(origin, url.slice(origin.length));
    expect([200, 301], url).toContain(status);
    const text = body.replace(/<script.*?<\/script>/gs, "");
    const links = [...text.matchAll(/(?:href|src|action)="([^"#]+)"|(http:\/\/127[^"<\\]+)/g)].map(
      ([, attribute, absolute]) => attribute ?? absolute,
    );
    for (const link of [...links, headers.location ?? ""]) if (link) found.add(new URL(link, url).href);
  }
  expect([...found].filter((url) => !url.startsWith(base))).toEqual([]);
  for (const route of [
    "/statuses.rss",
    "/topics.jsonld",
    "/topics/long/page/2/",
    "/topics/caf%C3%A9/page/",
    "/now/",
    "/statuses/2026-02/a%20b%23%3F%25/",
  ]) {
    expect(found).toContain(base + route);
  }
  expect(await ask(origin, "/notes/statuses/2026-03/none/")).toMatchObject({
    status: 404,
    body: expect.stringContaining("Not found"),
  });
  expect(site.has(".nojekyll")).toBe(true);
});

it("publishes the same data as the routed layout", () => {
  const [routed, plain] = ["routed", "static"].map((layout) => createSite({ config: { layout } }));
  for (const site of [routed, plain]) site.push(FILES);
  for (const name of ["statuses", "statuses/2026-02", "topics/café"]) {
    for (const format of ["jsonld", "atom"])
      expect(plain.read(`${name}.${format}`)).toBe(routed.read(`${name}/index.${format}`));
  }
});
