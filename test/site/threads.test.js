import { join } from "node:path";
import fc from "fast-check";
import { mf2 } from "microformats-parser";
import { expect, it } from "vitest";
import { webAddress } from "../../src/archive/bluesky/text";
import { createAuthor } from "../support/author.js";
import { readFiles, scratch, writeFiles } from "../support/sandbox.js";
import { createSite, manyStatuses, PUBLIC_URL, status } from "../support/site.js";

const reply = (id, created, to, options) =>
  status(id, created, { ...options, files: { x_status_git_reply: to, ...options?.files } });
const shown = (page) => [...page.matchAll(/<p>Status (\S+)\.<\/p>/g)].map(([, id]) => id).join(" ");

it("shows a thread across months and topics, however a reply names its status", () => {
  const site = createSite();
  site.push({
    ...status("a", "2026-01-01T00:00:00Z", { files: { x_status_git_moved: "/topics/old/a" } }),
    ...reply("b", "2026-02-01T00:00:00Z", `${PUBLIC_URL}/2026-01/a/`, { topic: "é" }),
    ...reply("c", "2026-03-01T00:00:00Z", `${PUBLIC_URL}/topics/e%CC%81/b#top`),
    ...reply("d", "2026-03-02T00:00:00Z", "urn:test:c"),
    ...reply("aside", "2026-03-03T00:00:00Z", `${PUBLIC_URL}/topics/old/a`),
    ...reply("foreign", "2026-03-04T00:00:00Z", "https://other.example/statuses/2026-01/a"),
  });
  expect(shown(site.read("statuses/2026-01/a.page.html"))).toBe("a b c d aside");
  expect(shown(site.read("statuses/2026-03/foreign.page.html"))).toBe("foreign");
  const page = site.read("statuses/2026-03/c.page.html");
  expect(shown(page)).toBe("a b c d");
  const entries = mf2(page, { baseUrl: PUBLIC_URL }).items.filter(({ type }) => type[0] === "h-entry");
  expect(entries.map(({ properties }) => properties["in-reply-to"])).toEqual([
    [`${PUBLIC_URL}/topics/%C3%A9/b`],
  ]);
  for (const list of ["index.html", "statuses/2026-03/index.html"]) {
    expect(site.read(list)).toMatch(
      /href="\/topics\/%C3%A9\/b" dir="auto">Status b\.<\/a>.*\n.*Status c\..*\n.*href="\/statuses\/2026-03\/d"[^>]*>Continued/,
    );
    expect(site.read(list)).toContain(">https://other.example/statuses/2026-01/a<");
  }
});

it("carries an edit, a warning and a deletion to every page that shows the status", () => {
  const site = createSite();
  const first = (options) => status("a", "2020-01-01T00:00:00Z", { directory: "2020/01/01/a", ...options });
  site.push({
    ...first({ text: "Regretted." }),
    ...reply("b", "2026-02-01T00:00:00Z", "urn:test:a", { topic: "t" }),
    ...reply("c", "2026-03-01T00:00:00Z", "urn:test:b"),
  });
  site.push(first({ text: "Spoiler.", files: { x_status_git_summary: "Mind" } }));
  expect(site.read("statuses/2026-03/c.page.html")).toMatch(/Mind<\/summary>\n.*Spoiler/);
  expect(site.read("topics/t/index.html")).not.toContain("Spoiler");
  site.push({ 2020: null });
  expect(JSON.stringify([site.files(), readFiles(join(site.bare, "status-build"))])).not.toMatch(
    /Regretted|Spoiler|Mind/,
  );
  site.push(first());
  expect(shown(site.read("statuses/2026-03/c.page.html"))).toBe("a b c");
});

it("bounds the pages of a long thread, a circle and a status with many replies", () => {
  const site = createSite();
  site.push({
    ...manyStatuses(60, "2026-03-02T00:00:00Z", (n) => ({
      files: { x_status_git_reply: `urn:test:n${(n + 59) % 60}` },
    })),
    ...reply("self", "2025-01-01T00:00:00Z", "urn:test:self"),
    ...Object.assign(
      {},
      ...Array.from({ length: 15 }, (_, n) => reply(`r${n + 10}`, "2025-01-02T00:00:00Z", "urn:test:self")),
    ),
  });
  const range = (prefix, from, to) =>
    Array.from({ length: to - from + 1 }, (_, n) => prefix + (from + n)).join(" ");
  const page = site.read("statuses/2026-03/n40.page.html");
  expect(shown(page)).toBe(range("n", 30, 51));
  expect(page).toMatch(/<p class="reply"><span.*\/n29".*\/n52"[^>]*>Continued/s);
  expect(shown(site.read("statuses/2025-01/self.page.html"))).toBe(`self ${range("r", 10, 24)}`);
  expect(shown(site.read("statuses/2025-01/r12.page.html"))).toBe("self r12");
});

it.each([1, 2])("equals a fresh build after any changes to a long thread (seed %i)", (seed) => {
  const [site, count] = [createSite(), 30];
  // A month to each, so that a change must reach exactly as far as pages show it.
  const write = (n, to, text, topic) =>
    reply(
      `n${n}`,
      `${2000 + n}-01-01T00:00:00Z`,
      to % 2 ? `urn:test:n${to}` : `${PUBLIC_URL}/statuses/${2000 + to}-01/n${to}`,
      {
        text,
        directory: topic ? `topic/t/0/0/0/0/${n}` : `${2000 + n}/01/01/a`,
        files: topic ? { x_status_git_moved: `/statuses/${2000 + n}-01/n${n}` } : {},
      },
    );
  site.push(Object.assign({}, ...Array.from({ length: count }, (_, n) => write(n, n - 1, `Number ${n}.`))));
  const change = fc.record({
    n: fc.nat(count - 1),
    to: fc.nat(count - 1),
    kind: fc.constantFrom("edit", "edit", "rejoin", "move", "delete"),
  });
  for (const [round, { n, to, kind }] of fc.sample(change, { seed, numRuns: 7, unbiased: true }).entries()) {
    const cleared = { [2000 + n]: null, [`topic/t/0/0/0/0/${n}`]: null };
    site.push(
      kind === "delete"
        ? cleared
        : { ...cleared, ...write(n, kind === "rejoin" ? to : n - 1, `Round ${round}.`, kind === "move") },
    );
    expect(site.files(), `${kind} ${n}`).toEqual(site.freshFiles());
  }
});

it("takes an identifier or last for --reply-to, a draft's too", () => {
  const author = createAuthor();
  const first = author.ok(["post", "Status a."]);
  const second = author.ok(["post", "--reply-to", "last", "Status b."]);
  expect(author.node(second).inReplyTo).toBe(first);
  const draft = author.ok(["post", "--no-push", "--draft", "--reply-to", second.slice(-12, -4), "Status c."]);
  author.ok(["post", "--no-push", "--reply-to", draft, "Status d."]);
  author.ok(["publish", draft]);
  expect(shown(author.read(`${first.slice(PUBLIC_URL.length + 1)}.page.html`))).toBe("a b c d");
  expect(author.command(["post", "--reply-to", "none", "x"]).stderr).toMatch(
    /--reply-to: no status here.*whole address/,
  );
});

it("joins an imported author's replies to themselves", () => {
  const author = createAuthor();
  const tweet = (id, parent) => ({
    tweet: {
      id_str: id,
      created_at: `Mon Mar 0${id} 10:00:00 +0000 2020`,
      full_text: `Status t${id}.`,
      in_reply_to_status_id_str: parent,
      in_reply_to_screen_name: parent && "me",
      in_reply_to_user_id_str: parent && "7",
    },
  });
  const note = (id, inReplyTo) => ({
    type: "Create",
    to: ["https://www.w3.org/ns/activitystreams#Public"],
    object: {
      type: "Note",
      id: `https://m.example/users/me/statuses/${id}`,
      to: ["https://www.w3.org/ns/activitystreams#Public"],
      published: `2021-03-0${id}T00:00:00Z`,
      content: `<p>Status m${id}.</p>`,
      inReplyTo,
    },
  });
  const archives = scratch();
  writeFiles(archives, {
    "twitter/data/account.js": `window.YTD.account.part0 = ${JSON.stringify([{ account: { username: "me", accountId: "7" } }])}`,
    "twitter/data/tweets.js": `window.YTD.tweets.part0 = ${JSON.stringify([tweet("1"), tweet("2", "1")])}`,
    "mastodon/outbox.json": JSON.stringify({
      type: "OrderedCollection",
      orderedItems: [note(1), note(2, note(1).object.id)],
    }),
  });
  for (const name of ["twitter", "mastodon"]) author.ok(["import", join(archives, name)]);
  // As an import from Bluesky stores them.
  author.push({
    ...status("b1", "2022-03-01T00:00:00Z", { identifier: "at://did:plc:me/app.bsky.feed.post/3k1" }),
    ...reply("b2", "2022-03-02T00:00:00Z", webAddress("at://did:plc:me/app.bsky.feed.post/3k1")),
  });
  expect(
    ["2020-03/1", "2021-03/1", "2022-03/b1"].map((it) => shown(author.read(`statuses/${it}.page.html`))),
  ).toEqual(["t1 t2", "m1 m2", "b1 b2"]);
});

it.each([
  ["tag:status.example,2026:gone", false],
  ["urn:test:gone", false],
  ["https://bsky.app/profile/ann.example/post/1", true],
  ["gemini://ann.example/1", true],
])("links to the unknown parent %s only if that is an address", (parent, isLinked) => {
  const site = createSite();
  site.push(status("reply", "2026-03-01T00:00:00Z", { files: { x_status_git_reply: parent } }));
  expect(site.read("statuses/2026-03/reply.page.html").includes("u-in-reply-to")).toBe(isLinked);
});
