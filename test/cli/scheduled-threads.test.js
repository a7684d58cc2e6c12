import { expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { HAS_CADDY, startServedSite, until } from "../support/service.js";
import { PUBLIC_URL } from "../support/site.js";

const DUE = "2020-03-02T09:00:00+01:00";
const PARTS = ["One", "Two", "Three", "Four", "Five", "Six"];

const textsIn = (document) => [...new Set(document.match(/(?<=Part )[A-Z][a-z]+/g))];
const hrefsIn = (feed) => [...feed.matchAll(/<thr:in-reply-to [^>]*href="([^"]*)"/g)].map(([, it]) => it);

it.each([
  ["together", false],
  ["one by one", true],
])(
  "releases a thread of one time in the order written, %s, with permalinks as links",
  (_, isReleasedSingly) => {
    const author = createAuthor();
    const ids = PARTS.map((part, place) => {
      const reply = place > 0 ? ["--reply-to", "last"] : [];
      const id = author.ok(["post", "--at", DUE, ...reply, `Part ${part}`]);
      if (isReleasedSingly) author.byHand(["--release-due"]);
      return id;
    });
    author.byHand(["--release-due"]);
    const feed = author.read("statuses/2020-03/index.atom");
    expect(textsIn(feed).reverse()).toEqual(PARTS);
    const permalinks = ids.map((id) => `${PUBLIC_URL}/statuses/2020-03/${id}`);
    expect(hrefsIn(feed).reverse()).toEqual(permalinks.slice(0, -1));
    expect([0, 5].map((place) => author.node(permalinks[place]).created)).toEqual([
      DUE,
      "2020-03-02T09:00:00.005+01:00",
    ]);
  },
);

it("keeps the order written of drafts that answer nothing, whenever they were edited or scheduled", () => {
  const author = createAuthor();
  const ids = PARTS.map((part) => author.ok(["post", "--no-push", "--draft", `Part ${part}`]));
  for (const id of ids.reverse()) author.ok(["edit", "--no-push", id, "--at", DUE]);
  author.push();
  author.byHand(["--release-due"]);
  expect(textsIn(author.read("statuses/2020-03/index.atom")).reverse()).toEqual(PARTS);
});

it("gives a draft that is published by hand its parent's permalink, and an earlier reply a link to follow", () => {
  const author = createAuthor();
  const parent = author.ok(["post", "--draft", "--topic", "t", "Parent."]);
  author.ok(["post", "--topic", "t", "--reply-to", parent, "Early."]);
  const reply = author.ok(["post", "--draft", "--topic", "t", "--reply-to", parent, "Late."]);
  const permalink = author.ok(["publish", parent]);
  author.ok(["publish", reply]);
  expect(hrefsIn(author.read("topics/t/index.atom"))).toEqual([
    permalink,
    expect.stringMatching(`^${PUBLIC_URL}/urn%3Auuid%3A.*${parent}$`),
  ]);
});

it.skipIf(!HAS_CADDY)("does the same for a thread that was scheduled through Micropub", async () => {
  const site = await startServedSite();
  const addresses = [];
  for (const part of PARTS) {
    const properties = { content: [`Part ${part}`], category: ["t"], published: ["2999-01-01T00:00:00Z"] };
    addresses.push(await site.create({ ...properties, "in-reply-to": addresses.slice(-1) }));
  }
  const ids = addresses.map((address) => address.split("/").at(-1));
  for (const id of ids) site.ok(["edit", "--no-push", id, "--at", DUE]);
  site.push();
  site.byHand(["--release-due"]);
  await until(() => site.has("topics/t/index.atom"));
  const feed = site.read("topics/t/index.atom");
  expect(textsIn(feed).reverse()).toEqual(PARTS);
  expect(hrefsIn(feed).reverse()).toEqual(ids.slice(0, -1).map((id) => `${site.url}/topics/t/${id}`));
});

it("warns of a reply that goes out before the draft that it answers", () => {
  const author = createAuthor();
  const parent = author.ok(["post", "--at", "2099-01-02T09:00:00Z", "The parent."]);
  const warns = (...flags) =>
    author
      .command(["post", "--no-push", "--reply-to", parent, ...flags, "A reply."])
      .stderr.includes('the draft "The parent."');
  const [earlier, together] = ["08", "09"].map((hour) => ["--at", `2099-01-02T${hour}:00:00Z`]);
  expect([warns(), warns(...earlier), warns(...together), warns("--draft")]).toEqual([
    true,
    true,
    false,
    false,
  ]);
});
