import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { waitAfterFailure, waitAfterSuccess } from "../../src/service/channels/feeds/schedule";
import { item, openFeeds, rss, serveFiles } from "../support/feeds.js";

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

async function followed(files) {
  const [reader, server] = [openFeeds(), await serveFiles(files)];
  for (const path of Object.keys(files)) await reader.following.follow(server.origin + path);
  server.requests.length = 0;
  return { ...reader, ...server, first: () => reader.following.list()[0] };
}

describe("polling feeds", () => {
  it("asks only when a feed is due, and then conditionally", async () => {
    const headers = {
      ETag: '"1"',
      "Last-Modified": "Mon, 06 Jan 2020 10:00:00 GMT",
      "Content-Encoding": "gzip",
    };
    const { feeds, pollAll, requests, timeline, first } = await followed({
      "/feed": (request) =>
        request.headers["if-none-match"] ? { status: 304 } : { headers, body: gzipSync(rss(item("a"))) },
    });
    await feeds.pollDue();
    expect(requests).toEqual([]);
    await pollAll();
    await pollAll();
    expect(requests[1].headers).toMatchObject({
      "if-none-match": '"1"',
      "if-modified-since": headers["Last-Modified"],
    });
    expect([timeline().length, first().state.failures]).toEqual([1, undefined]);
  });

  it.each([
    [0, {}, 15 * MINUTE],
    [2 * DAY, {}, 2 * HOUR],
    [900 * DAY, {}, 12 * HOUR],
    [0, { "Cache-Control": "public, max-age=7200" }, 2 * HOUR],
    [0, { "Cache-Control": "max-age=31536000" }, DAY],
    [0, { Expires: new Date(3 * HOUR).toUTCString() }, 3 * HOUR],
  ])("after %i ms of quiet, with %j, waits %i ms", (quiet, headers, wait) => {
    expect(waitAfterSuccess(-quiet, new Headers(headers), 0)).toBe(wait);
  });

  it("waits longer after each failure", () => {
    expect([1, 2, 3, 2000].map(waitAfterFailure)).toEqual([30 * MINUTE, HOUR, 2 * HOUR, DAY]);
  });

  it("leaves a whole host alone for as long as it asks", async () => {
    const { files, pollAll, requests, following } = await followed({ "/a": rss(), "/b": rss() });
    files["/a"] = files["/b"] = { status: 429, headers: { "Retry-After": "172800" } };
    const start = Date.now();
    await pollAll();
    expect(requests).toHaveLength(1);
    expect(following.list().map(({ dueAt }) => dueAt >= start + 2 * DAY)).toEqual([true, true]);
  });

  it("moves with a permanent redirect and keeps its posts, but not with a temporary one", async () => {
    const { files, origin, pollAll, first, timeline } = await followed({ "/old": rss(item("a")) });
    Object.assign(files, {
      "/old": { status: 302, headers: { Location: "/new" } },
      "/new": rss(item("a"), item("b")),
    });
    await pollAll();
    expect(first().account).toBe(`${origin}/old`);
    files["/old"].status = 301;
    files["/new"] = rss(item("a", "edited"), item("b"));
    await pollAll();
    expect([first().account, timeline().length]).toEqual([`${origin}/new`, 2]);
  });

  it("tells once of a feed that stays dead, and takes that back when it recovers", async () => {
    const { files, store, pollAll, first, notices, told } = await followed({ "/feed": rss() });
    files["/feed"] = "<html>This domain is for sale";
    for (let tries = 0; tries < 5; tries++) await pollAll();
    expect([first().trouble, told]).toEqual([undefined, []]);
    store.follows.set(first().account, {
      ...first(),
      state: { ...first().state, failingSince: Date.now() - 4 * DAY },
    });
    await pollAll();
    await pollAll();
    expect(first().trouble).toBe("there is no feed at its address any more");
    expect(told).toEqual([expect.stringContaining("Ann's blog")]);
    files["/feed"] = rss();
    await pollAll();
    expect([first().trouble, notices.size]).toEqual([undefined, 0]);
  });

  it("stops at a 410, until the feed is followed again", async () => {
    const { files, pollAll, first, following, notices, timeline } = await followed({ "/feed": rss() });
    files["/feed"] = { status: 410 };
    await pollAll();
    expect([first().dueAt, first().trouble, notices.size]).toEqual([
      undefined,
      expect.stringMatching(/gone/),
      1,
    ]);
    files["/feed"] = rss(item("a"));
    await following.follow(first().account);
    expect([first().trouble, notices.size, timeline().length]).toEqual([undefined, 0, 1]);
  });

  it("refuses a feed that is too large, packed or not", async () => {
    const body = rss(item("a", "x".repeat(6 << 20)));
    const { origin } = await serveFiles({
      "/plain": body,
      "/packed": { headers: { "Content-Encoding": "gzip" }, body: gzipSync(body) },
    });
    for (const path of ["/plain", "/packed"])
      await expect(openFeeds().following.follow(origin + path)).rejects.toThrow(/over 5242880 bytes/);
  });

  it("stores nothing of a feed that is unfollowed while it is asked", async () => {
    const { files, pollAll, first, following, timeline } = await followed({ "/feed": rss() });
    files["/feed"] = () => (following.end(first()), rss(item("a")));
    await pollAll();
    expect([following.list(), timeline()]).toEqual([[], []]);
  });

  it("stops in the middle of a request, and does not count that against the feed", async () => {
    const { files, feeds, store, first } = await followed({ "/feed": rss() });
    const stop = new AbortController();
    files["/feed"] = () => new Promise(() => stop.abort());
    store.follows.set(first().account, { ...first(), dueAt: 1 });
    await feeds.poll(stop.signal);
    expect([first().dueAt, first().state.failures]).toEqual([1, undefined]);
  });
});
