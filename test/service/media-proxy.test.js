import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { networkPolicy } from "../../src/network/guarded-fetch";
import { createApp } from "../../src/service/api/app";
import { addMediaProxy } from "../../src/service/api/files/proxy";
import { MediaLinks } from "../../src/service/core/reading/media-links";
import { ServiceFolder } from "../../src/service/store/folder";
import { serveFiles } from "../support/feeds.js";
import { scratch } from "../support/sandbox.js";
import { startHttp } from "../support/servers.js";
import { PUBLIC_URL } from "../support/site.js";
import { newStore } from "../support/store.js";

const LIMITS = { totalBytes: 100_000, fileBytes: 50_000, downloads: 2 };
const file = (body, type = "image/png") => ({ headers: { "Content-Type": type }, body });

async function startProxy(files, network = networkPolicy(true)) {
  const [server, folder] = [await serveFiles(files), new ServiceFolder(scratch(), {})];
  const mediaLinks = new MediaLinks(PUBLIC_URL, newStore().settings);
  const directory = join(folder.path, "media-cache");
  const proxy = {
    ...{ ...server, directory, mediaLinks },
    restart() {
      proxy.app = createApp({ url: PUBLIC_URL, urls: [PUBLIC_URL], gitDirectory: folder.path });
      addMediaProxy(proxy.app, { mediaLinks, folder, network }, LIMITS);
    },
    get: (path, init) => proxy.app.request(mediaLinks.proxied(new URL(path, server.origin).href), init),
    text: async (path) => (await proxy.get(path)).text(),
    asked: () => server.requests.map(({ url }) => url),
  };
  proxy.restart();
  return proxy;
}

describe("the media proxy", () => {
  it("serves a file so that it can run nothing, and fetches it once", async () => {
    const { get, text, asked, restart } = await startProxy({ "/a": file("picture") });
    expect(await Promise.all([text("/a"), text("/a"), text("/a")])).toEqual([
      "picture",
      "picture",
      "picture",
    ]);
    restart();
    expect(Object.fromEntries((await get("/a", { method: "HEAD" })).headers)).toMatchObject({
      ...{ "content-type": "image/png", "content-length": "7", "content-security-policy": "sandbox" },
      ...{ "x-content-type-options": "nosniff", "cache-control": expect.stringMatching(/^private, max-age/) },
    });
    expect(asked()).toEqual(["/a"]);
  });

  it.each([
    ["bytes=2-4", 206, "234"],
    ["bytes=8-", 206, "89"],
    ["bytes=-3", 206, "789"],
    ["bytes=20-", 200, "0123456789"],
  ])("answers the range %s", async (Range, status, body) => {
    const { get } = await startProxy({ "/a.mp4": file("0123456789", "application/octet-stream") });
    const answer = await get("/a.mp4", { headers: { Range } });
    expect([answer.status, answer.headers.get("Content-Type"), await answer.text()]).toEqual([
      status,
      "video/mp4",
      body,
    ]);
  });

  it("fetches no address that the service did not sign, or that the network's policy forbids", async () => {
    const { app, get, mediaLinks, origin, asked } = await startProxy(
      { "/a": file("a") },
      networkPolicy(false),
    );
    const other = Buffer.from(`${origin}/b`).toString("base64url");
    expect((await app.request(mediaLinks.proxied(`${origin}/a`).replace(/[^/]+$/, other))).status).toBe(404);
    expect((await get("/a")).status).toBe(502);
    expect(asked()).toEqual([]);
  });

  it.each([
    ["SVG", file("<svg/>", "image/svg+xml"), /safe to show/],
    ["HTML", file("<p>", "text/html"), /safe to show/],
    ["a failure", { status: 500 }, /answered 500/],
    ["too much", file("x".repeat(60_000)), /over 50000 bytes/],
  ])("answers 502 for %s, and keeps nothing", async (_, bad, reason) => {
    const { get, text, directory } = await startProxy({ "/good": file("good"), "/bad.png": bad });
    await text("/good");
    const answer = await get("/bad.png");
    expect([answer.status, answer.headers.get("Cache-Control")]).toEqual([502, "no-store"]);
    expect((await answer.json()).error_description).toMatch(reason);
    expect(readdirSync(directory)).toHaveLength(1);
  });

  it("keeps no download that breaks off", async () => {
    const origin = await startHttp((_, response) =>
      response
        .writeHead(200, { "Content-Type": "image/png", "Content-Length": 100 })
        .write("half", () => response.destroy()),
    );
    const { get, text, directory } = await startProxy({ "/good": file("good") });
    await text("/good");
    expect((await get(origin)).status).toBe(502);
    expect(readdirSync(directory)).toHaveLength(1);
  });

  it("drops the file that was used longest ago", async () => {
    const large = file("x".repeat(40_000));
    const { text, asked, directory } = await startProxy({ "/a": large, "/b": large, "/c": large });
    for (const path of ["/a", "/b", "/a", "/c", "/a", "/b"]) await text(path);
    expect(asked()).toEqual(["/a", "/b", "/c", "/b"]);
    expect(readdirSync(directory)).toHaveLength(2);
  });

  it("clears what a crash left, and copes with its folder being deleted", async () => {
    const { text, directory, restart } = await startProxy({ "/a": file("a") });
    await text("/a");
    writeFileSync(join(directory, "0.partial"), "half");
    restart();
    await text("/a");
    expect(readdirSync(directory)).toHaveLength(1);
    rmSync(directory, { recursive: true });
    expect(await text("/a")).toBe("a");
  });

  it("serves more requests than it has downloads", async () => {
    const names = ["/a", "/b", "/c", "/d", "/e"];
    const { text } = await startProxy(Object.fromEntries(names.map((name) => [name, file(name)])));
    expect(await Promise.all(names.map(text))).toEqual(names);
  });
});
