import { text } from "node:stream/consumers";
import { mf2 } from "microformats-parser";
import { beforeEach, describe, expect, it } from "vitest";
import { recheckResponses } from "../../src/service/core/housekeeping";
import { endpointOf } from "../../src/service/channels/webmention/discovery";
import { startHttp } from "../support/servers.js";
import { answerOf, formOf, HAS_CADDY, startServedSite, until } from "../support/service.js";
import { status } from "../support/site.js";
import { newStore, sampleResponse } from "../support/store.js";

const PAGE = "https://other.example/posts/1";
const fetched = (html, headers, url = PAGE) => ({
  url,
  status: 200,
  headers: new Headers({ "Content-Type": "text/html", ...headers }),
  body: Buffer.from(html),
});

describe("an endpoint", () => {
  const LATER = '<link rel="webmention" href="/wrong">';
  it.each([
    "</end>; rel=webmention",
    '</end>; rel="webmention"',
    '<https://other.example/end>; REL="WebMention"',
    '</wrong>; rel="other", </end>; rel="webmention"',
    '</end>; rel="somethingelse webmention"',
  ])("is taken first from the header %s", (Link) => {
    expect(endpointOf(fetched(LATER, { Link }))).toBe("https://other.example/end");
  });

  it.each([
    ['<link rel="webmention" href="end?a=1&amp;b">', "https://other.example/posts/end?a=1&b"],
    [`<a rel="me webmention" href="/end">x</a>${LATER}`, "https://other.example/end"],
    [`<link rel="webmention" href="">${LATER}`, PAGE],
    ['<link rel="webmention"><a rel="webmention" href="/end">x</a>', "https://other.example/end"],
    [
      `<!-- ${LATER} --><code>&lt;a rel="webmention" href="/wrong"&gt;</code><a rel="not-webmention" href="/wrong">x</a>`,
      undefined,
    ],
  ])("is found in %s", (html, endpoint) => expect(endpointOf(fetched(html))).toBe(endpoint));
});

it("has each published mention looked at again once a week", async () => {
  const [store, queued] = [newStore(), []];
  const sources = ["a", "b", "c"].map((name) => `https://${name}.example/`);
  for (const source of sources) store.responses.put(source, sampleResponse({ source }), "approved");
  store.responses.put("waits", sampleResponse(), "waiting");
  const channel = { recheck: ({ source }) => ({ targets: [source] }) };
  const jobs = { add: ({ targets }) => queued.push(...targets) };
  for (let hour = 1000; hour < 1168; hour++) recheckResponses(store, jobs, [channel], hour * 3_600_000);
  expect(queued.sort()).toEqual(sources);
});

describe.skipIf(!HAS_CADDY)("Webmention, with no handle", () => {
  const [pages, mentions] = [new Map(), []];
  let site, other, target;
  const page = () => site.read("statuses/2026-01/one.page.html");
  const mention = async (source, to = target) =>
    (await answerOf(site.at("webmention"), { method: "POST", body: formOf({ source, target: to }) })).status;

  beforeEach(async () => {
    pages.clear();
    mentions.length = 0;
    site = await startServedSite({
      files: status("one", "2026-01-02T10:00:00Z"),
      flags: ["--allow-private-addresses"],
    });
    target = `${site.url}/statuses/2026-01/one`;
    other = await startHttp(async (request, response) => {
      if (request.method === "POST")
        mentions.push({ at: request.url, ...Object.fromEntries(new URLSearchParams(await text(request))) });
      if (request.url === "/moved") return response.writeHead(302, { Location: "/deep/page" }).end();
      const found = pages.get(request.url) ?? '<link rel="webmention" href="end?kept=1">';
      response
        .writeHead(typeof found === "number" ? found : 200, { "Content-Type": "text/html" })
        .end(String(found));
    });
    return () => site.stop();
  });

  it("is sent for a status's links when it is posted, edited and deleted", async () => {
    const sentFor = async (...args) => {
      const url = site.ok(args);
      await site.settle();
      return [url, mentions.splice(0).sort((a, b) => a.target.localeCompare(b.target))];
    };
    pages.set("/a", `<link rel="webmention" href="/end?kept=1">${" ".repeat(2 ** 21)}`);
    const [source, posted] = await sentFor(
      "post",
      "--reply-to",
      `${other}/moved`,
      `See ${other}/a and ${target}.`,
    );
    const [a, b, moved] = [["a"], ["b"], ["moved", "/deep"]].map(([name, base = ""]) => ({
      at: `${base}/end?kept=1`,
      source,
      target: `${other}/${name}`,
    }));
    expect(posted).toEqual([a, moved]);
    expect((await sentFor("edit", "last", `See ${other}/b.`))[1]).toEqual([a, b, moved]);
    expect((await sentFor("delete", "last"))[1]).toEqual([b, moved]);
    expect((await sentFor("post", "--draft", `See ${other}/a.`))[1]).toEqual([]);
  });

  it("is received, verified, approved, and removed when its source goes", async () => {
    expect(mf2(page(), { baseUrl: target }).rels.webmention).toEqual([site.at("webmention")]);
    const answer = (words) =>
      `<div class="h-entry"><a class="p-author h-card" href="/">Cat</a><a class="u-in-reply-to" href="${target}"></a><p class="e-content">${words}</p></div>`;
    pages.set("/reply", answer("Well said"));
    expect([await mention(`${other}/reply`), await mention(`${other}/unlinked`)]).toEqual([202, 202]);
    await site.settle();
    expect([(await site.waiting()).length, page().includes("Well said")]).toEqual([1, false]);
    site.ok(["responses", "approve", "--all"]);
    expect(page()).toMatch(/Cat[^]*Well said/);

    pages.set("/reply", answer("Badly said"));
    await mention(`${other}/reply`);
    await until(() => !page().includes("said"));
    await site.settle();
    site.ok(["responses", "approve", "--all"]);
    expect(page()).toContain("Badly said");
    pages.set("/reply", 410);
    await mention(`${other}/reply`);
    await until(() => !page().includes("said"));
  });

  it("is refused from a whole site once its sender is blocked", async () => {
    for (const path of ["/a", "/b", "/c"]) pages.set(path, `<a href="${target}">${path}</a>`);
    for (const path of ["/a", "/b"]) await mention(other + path);
    await site.settle();
    const [{ id }] = await site.waiting();
    expect(await site.ask("responses", "block", id)).toContain(
      `blocked ${new URL(other).host}, and removed 2`,
    );
    await mention(`${other}/c`);
    await site.settle();
    expect(await site.waiting()).toEqual([]);
  });

  it("is removed once its source has been out of reach for weeks", async () => {
    pages.set("/fading", `<a href="${target}">Seen</a>`);
    await mention(`${other}/fading`);
    await site.settle();
    site.ok(["responses", "approve", "--all"]);
    pages.set("/fading", 503);
    await mention(`${other}/fading`);
    await until(() => site.service.seen.stdout.includes("/fading: it answered 503"));
    expect(page()).toContain(">1 mention<");
    await site.withStore(({ responses }) => {
      const [key] = responses.approvedKeys().filter((it) => responses.get(it).unreachableAt);
      responses.setUnreachable(key, 1);
    });
    await until(() => !page().includes('class="reactions'));
    pages.set("/fading", 410);
    await site.settle();
  });

  it("is published by trust once, however many addresses name its page", async () => {
    const answer = (words) =>
      `<div class="h-entry"><a class="p-author h-card" href="/dan">Dan</a><a class="u-in-reply-to" href="${target}"></a><p class="e-content">${words}</p></div>`;
    const listed = (...flags) =>
      JSON.parse(site.ok(["responses", "--json", ...flags])).filter(({ author }) => author.name === "Dan");
    const send = async (...paths) => {
      for (const path of paths) await mention(other + path);
      await site.settle();
    };
    for (const path of ["/dan/1", "/dan/1?again", "/dan/1?back"]) pages.set(path, answer("Once is enough"));
    site.ok(["responses", "trust", `${other}/dan`]);
    await send("/dan/1");
    await send("/dan/1?again", "/dan/1#more");
    const [first, ...copies] = listed("--approved");
    expect([first.url, copies, listed().length]).toEqual([`${other}/dan/1`, [], 2]);

    site.ok(["responses", "reject", first.id]);
    pages.set("/dan/2", answer("Other words"));
    await send("/dan/1?back", "/dan/2");
    expect(listed("--approved").map(({ text }) => text)).toEqual(["Other words"]);
  });

  it("is signed from its author's page, and a bridge's copy gets none of the original's trust", async () => {
    const reply = (inside) =>
      `<div class="h-entry">${inside}<a class="u-in-reply-to" href="${target}"></a><p class="e-content">Aye</p></div>`;
    const copyOf = (host) =>
      reply(
        `<a class="p-author h-card" href="https://${host}/">Fay</a><a class="u-url" href="https://${host}/1"></a>`,
      );
    pages.set("/eve", '<a class="h-card" rel="me" href="/eve">Eve</a>');
    pages.set("/eve/1", reply('<a class="u-author" href="/eve"></a>'));
    pages.set("/bridge/1", copyOf("trusted.example"));
    pages.set("/bridge/2", copyOf("blocked.example"));
    site.ok(["responses", "trust", "https://trusted.example"]);
    site.ok(["responses", "block", "blocked.example"]);
    for (const path of ["/eve/1", "/bridge/1", "/bridge/2"]) await mention(other + path);
    await site.settle();
    const waiting = JSON.parse(site.ok(["responses", "--json"])).filter(({ text }) => text === "Aye");
    site.ok(["responses", "reject", ...waiting.map(({ id }) => id)]);
    expect(waiting.map(({ author, url }) => [author.name, url]).sort()).toEqual([
      ["Eve", `${other}/eve/1`],
      ["Fay", "https://trusted.example/1"],
    ]);
  });

  it("is refused for what is no status here, and when too many wait", async () => {
    for (const [source, to] of [
      [`${other}/a`, `${site.url}/statuses/2026-01/none`],
      [`${other}/a`, `${other}/b`],
      [target, target],
      ["file:///a", target],
      ["", target],
    ])
      expect([source, to, await mention(source, to)]).toEqual([source, to, 400]);
    const statuses = [];
    for (let index = 0; index < 21; index++) {
      pages.set(`/busy/${index}`, 503);
      statuses.push(await mention(`${other}/busy/${index}`));
    }
    expect(statuses).toEqual([...Array(20).fill(202), 429]);
  });

  it("fetches nothing from loopback unless it is told that it may", async () => {
    const guarded = await startServedSite({ files: status("one", "2026-01-02T10:00:00Z") });
    let requests = 0;
    const near = await startHttp((_, response) => response.end(String(++requests)));
    const body = formOf({ source: `${near}/a`, target: `${guarded.url}/statuses/2026-01/one` });
    await answerOf(guarded.at("webmention"), { method: "POST", body });
    guarded.push({ "site.json": '{"handle": "ann"}' });
    guarded.ok(["post", "--reply-to", `${near}/b`, `Hello @bob@${new URL(near).host}`]);
    await guarded.settle();
    const headers = {
      "Content-Type": "application/activity+json",
      Date: new Date().toUTCString(),
      Signature: `keyId="${near}/key",headers="(request-target) date",signature="AA=="`,
    };
    const follow = {
      "@context": "https://www.w3.org/ns/activitystreams",
      type: "Follow",
      actor: `${near}/bob`,
    };
    expect(
      (await answerOf(guarded.at("inbox"), { method: "POST", headers, body: JSON.stringify(follow) })).status,
    ).toBe(401);
    expect([requests, guarded.service.seen.stdout]).toEqual([
      0,
      expect.stringContaining("is not a public address"),
    ]);
  });
});
