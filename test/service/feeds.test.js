import { describe, expect, it } from "vitest";
import { item, openFeeds, rss, serveFiles } from "../support/feeds.js";

const DAY = 86_400_000;
const atom = (inside) => `<feed xmlns="http://www.w3.org/2005/Atom"><title>Atom</title>${inside}</feed>`;
const entry = (id) =>
  `<entry><id>urn:x:${id}</id><updated>2020-01-01T00:00:00Z</updated><content>${id}</content></entry>`;

async function followed(body, others = {}) {
  const [reader, server] = [openFeeds(), await serveFiles({ "/feed": body, ...others })];
  const { follow } = await reader.following.follow(`${server.origin}/feed`);
  const texts = () => reader.timeline().map(({ content }) => content.html.replace(/<\/?p>/g, ""));
  const change = (next) => ((server.files["/feed"] = next), reader.pollAll());
  return { ...reader, ...server, follow, texts, change };
}

describe("following a feed", () => {
  it("shows an RSS article at once, cleaned, with its enclosure and its pictures", async () => {
    const { timeline, origin, follow, store, requests } = await followed(
      rss(`<item><title>Rain</title><link>/rain</link><pubDate>Mon, 06 Jan 2020 10:00:00 EST</pubDate>
        <enclosure url="/rain.bin" type="audio/mpeg"/>
        <description><![CDATA[<p onclick="x()">Wet<script>x()</script></p><p><img src="a.png" alt="A puddle"></p>]]></description></item>`),
    );
    expect(timeline()).toMatchObject([{ url: `${origin}/rain`, published: "2020-01-06T15:00:00Z" }]);
    expect(timeline()[0].content).toEqual({
      ...{ visibility: "public", title: "Rain", html: "<p>Wet</p>" },
      attachments: [
        { kind: "audio", url: `${origin}/rain.bin`, mediaType: "audio/mpeg" },
        { kind: "image", url: `${origin}/a.png`, mediaType: "image/png", description: "A puddle" },
      ],
    });
    expect(follow).toMatchObject({ name: "Ann's blog", url: "https://ann.example/", isAccepted: true });
    expect(store.actors.person(follow.account).profile.isFeed).toBe(true);
    expect(requests).toHaveLength(1);
  });

  it("keeps the plain text of a JSON Feed as text, and passes over an item that makes no sense", async () => {
    const items = [7, { id: 1, content_text: "1 <b>& 2\n\nThree" }];
    const { timeline } = await followed(
      JSON.stringify({ version: "https://jsonfeed.org/version/1.1", items }),
    );
    expect(timeline().map(({ content }) => content.html)).toEqual(["<p>1 &lt;b&gt;&amp; 2</p><p>Three</p>"]);
  });

  it("takes the first working feed that a page names, and says so if there is none", async () => {
    const link = (href) => `<link rel="alternate" type="application/rss+xml" href="${href}">`;
    const { origin } = await serveFiles({
      "/": link("lost") + link("feed"),
      "/feed": rss(),
      "/bare": "<p>Hello",
    });
    const { following } = openFeeds();
    expect((await following.follow(origin)).follow.account).toBe(`${origin}/feed`);
    await expect(following.follow(`${origin}/bare`)).rejects.toThrow(/names no feed/);
    await following.unfollow(origin);
    expect(following.list()).toEqual([]);
  });

  it("shows the newest 20 at first, and the rest never", async () => {
    const items = Array.from({ length: 30 }, (_, n) =>
      item(`n${n}`, `n${n}`, Date.now() - (40 - n) * 60_000),
    );
    const { texts, change } = await followed(rss(...items));
    expect([texts().length, texts()[0]]).toEqual([20, "n29"]);
    await change(rss(...items, item("new"), item("ancient", "ancient", Date.now() - 400 * DAY)));
    expect([texts().length, texts()[0]]).toEqual([21, "new"]);
  });

  it("follows an edit in place, and keeps an entry that only leaves the feed", async () => {
    const { timeline, texts, change } = await followed(rss(item("a", "a", 1e12), item("b", "b", 1e11)));
    const [{ id }] = timeline();
    await change(rss(item("a", "mended", 1e12)));
    expect(texts()).toEqual(["mended", "b"]);
    expect(timeline()[0]).toMatchObject({ id, content: { edited: expect.any(String) } });
  });

  it("does not bring back a pruned post, even when it is edited or returns", async () => {
    const { store, texts, change } = await followed(rss(item("a")));
    store.posts.prune(Date.now() + DAY, Date.now(), 10);
    for (const feed of [rss(item("a", "edited")), rss(), rss(item("a"), item("b"))]) await change(feed);
    expect(texts()).toEqual(["b"]);
  });

  it("erases what an Atom feed says is deleted, or leaves out of a complete list", async () => {
    const { texts, change } = await followed(atom(entry("a") + entry("b") + entry("c")));
    await change(
      atom(
        `<deleted-entry xmlns="http://purl.org/atompub/tombstones/1.0" ref="urn:x:a"/>${entry("b")}${entry("c")}`,
      ),
    );
    expect(texts()).toEqual(["b", "c"]);
    const complete = '<complete xmlns="http://purl.org/syndication/history/1.0"/>';
    await change(atom(complete + entry("b") + entry("c")).slice(0, -20));
    expect(texts()).toEqual(["b", "c"]);
    await change(atom(complete + entry("c")));
    expect(texts()).toEqual(["c"]);
  });

  it("dates an entry from the future by its arrival", async () => {
    const { timeline } = await followed(rss(item("a", "a", Date.now() + 900 * DAY)));
    expect(Date.parse(timeline()[0].published)).toBeLessThanOrEqual(Date.now());
    expect(timeline()[0].id).toBeLessThanOrEqual(Date.now() * 1000 + 999);
  });

  it("keeps apart entries that share an id, in one feed or in two", async () => {
    const { following, origin, texts } = await followed(rss(item("x", "one", 3e11), item("x", "two", 2e11)), {
      "/other": rss(item("x", "three", 1e11)),
    });
    await following.follow(`${origin}/other`);
    expect(texts()).toEqual(["one", "two", "three"]);
  });

  it("empties the timeline on unfollowing, and fills it on following again", async () => {
    const { following, follow, texts, change } = await followed(rss(item("a")));
    await change(rss(item("a", "edited")));
    await following.unfollow(follow.account);
    expect(texts()).toEqual([]);
    await following.follow(follow.account);
    expect(texts()).toEqual(["edited"]);
  });
});
