import { join } from "node:path";
import { expect, it } from "vitest";
import { folderOf, importing, objectsOf, tarOf, textsOf, zipOf } from "../support/archives.js";
import { git } from "../support/sandbox.js";

function tweet(id, text, fields) {
  const created_at = `Thu Nov 14 03:37:${id.slice(0, 2)} +0000 2019`;
  return {
    id_str: id,
    id,
    created_at,
    full_text: text,
    retweeted: false,
    truncated: false,
    entities: { urls: [] },
    ...fields,
  };
}

const file = (name, records) => `window.YTD.${name} = ${JSON.stringify(records, null, 2)}`;
const wrapped = (name, tweets) =>
  file(
    name,
    tweets.map((it) => ({ tweet: it })),
  );
const note = (second, text, urls = []) => ({
  noteTweet: { noteTweetId: "999", createdAt: `2019-11-14T03:37:${second}.000Z`, core: { text, urls } },
});
const photo = (name, fields) => ({
  url: "https://t.co/pic",
  expanded_url: "https://twitter.com/a/status/1/photo/1",
  media_url_https: `https://pbs.example/media/${name}`,
  ...fields,
});
const edits = { edit_info: { initial: { editTweetIds: ["15", "16"] } } };

const FILES = {
  "data/account.js": file("account.part0", [{ account: { email: "private@mail.example" } }]),
  "data/direct-messages.js": wrapped("direct_messages.part0", [tweet("50", "private")]),
  "data/twitter-circle-tweet.js": wrapped("twitter_circle_tweet.part0", [tweet("51", "private")]),
  "data/deleted-tweets.js": wrapped("deleted_tweets.part0", [tweet("52", "private")]),
  "data/tweets_media/12-a.jpg": "first",
  "data/tweets_media/12-b.png": "second",
  "data/tweets_media/13-high.mp4": "video",
  "data/tweets.js": wrapped("tweets.part0", [
    tweet("12", "Two pictures https://t.co/pic", {
      entities: { media: [photo("a.jpg")] },
      extended_entities: { media: [photo("a.jpg", { ext_alt_text: "A cat" }), photo("b.png")] },
    }),
    tweet("11", "😀 a &amp;amp; &lt;b&gt; https://t.co/one日本 https://t.co/two.", {
      entities: {
        urls: [
          { url: "https://t.co/one", expanded_url: "https://l.example/?a=1&b=2", indices: ["22", "38"] },
          { url: "https://t.co/two" },
        ],
      },
    }),
    tweet("13", "https://t.co/pic", {
      extended_entities: {
        media: [
          photo("thumb.jpg", {
            video_info: {
              variants: ["list.m3u8", "low.mp4?tag=1", "high.mp4?tag=1"].map((it) => ({
                url: `https://video.example/${it}`,
              })),
            },
          }),
        ],
      },
    }),
    tweet("14", "RT @other: not mine"),
    tweet("15", "Tpyo", edits),
    tweet("16", "Typo", {
      edit_info: { edit: { initialTweetId: "15", editControlInitial: edits.edit_info.initial } },
    }),
    tweet("17", "Lost picture https://t.co/pic", { extended_entities: { media: [photo("gone.jpg")] } }),
    { id_str: "18" },
  ]),
  "data/tweets-part1.js": wrapped("tweets.part1", [
    tweet("201", "Q&amp;A"),
    tweet("202", "@friend Q&amp;A time, at len… https://t.co/more", {
      in_reply_to_status_id_str: "7",
      in_reply_to_screen_name: "friend",
    }),
    tweet("203", "The next of the thr…"),
  ]),
  "data/note-tweet.js": file("note_tweet.part0", [
    note(20, "The next of the thread."),
    note(20, "Q&A time, at length &amp; https://t.co/note", [
      { shortUrl: "https://t.co/note", expandedUrl: "https://n.example/" },
    ]),
  ]),
};

it.each([zipOf, tarOf, folderOf])("reads a Twitter archive (%#)", async (pack) => {
  const { stdout, stderr, statuses, work } = await importing(pack(FILES));
  expect(statuses).toMatchObject([
    {
      id: "11",
      identifier: "https://twitter.com/i/web/status/11",
      created: "2019-11-14T03:37:11+00:00",
      text: '😀 a &amp; <b> <https://l.example/?a=1&b=2>="https://l.example/?a=1&b=2"日本 <https://t.co/two>="https://t.co/two".',
    },
    {
      text: "Two pictures",
      attachments: [{ content: "first", description: "A cat" }, { content: "second" }],
    },
    { text: "", attachments: [{ extension: "mp4", content: "video" }] },
    { text: "Typo" },
    {
      text: 'Lost picture <https://twitter.com/a/status/1/photo/1>="https://twitter.com/a/status/1/photo/1"',
    },
    { text: "Q&A" },
    {
      text: '@friend Q&A time, at length &amp; <https://n.example/>="https://n.example/"',
      replyTo: "https://twitter.com/friend/status/7",
    },
    { text: "The next of the thread." },
  ]);
  expect(stdout).toContain(
    "left out: 5\n  1 retweeted\n  1 replaced by a later edit\n  1 that could not be read",
  );
  expect(stderr).toMatch(/17-gone.jpg is not in the archive.*\nskipped data\/tweets.js, record 8/);
  expect(git(work, "cat-file", "--batch-all-objects", "--batch")).not.toContain("private");
});

it("keeps every mention of a long reply", async () => {
  const { statuses } = await importing(
    folderOf({
      "tweets.js": wrapped("tweets.part0", [tweet("20", "@friend @other look at th…")]),
      "note-tweet.js": file("note_tweet.part0", [note(20, "@other look at this.")]),
    }),
  );
  expect(statuses).toMatchObject([{ text: "@friend @other look at this." }]);
});

it("reads the oldest archives, and never runs one", async () => {
  const old = [tweet("12", "Old https://t.co/pic", { extended_entities: { media: [photo("a.jpg")] } })];
  const { statuses } = await importing(
    folderOf({ "tweet.js": `process.exit(9); ${file("tweet.part0", old)}`, "tweet_media/12-a.jpg": "x" }),
  );
  expect(statuses).toMatchObject([{ text: "Old", attachments: [{ content: "x" }] }]);
});

it("puts a picture that turns up in place of its link", async () => {
  const { work } = await importing(folderOf(FILES));
  const { statuses } = await importing(
    folderOf({ ...FILES, "data/tweets_media/17-gone.jpg": "found" }),
    [],
    work,
  );
  expect(statuses[4]).toMatchObject({ text: "Lost picture", attachments: [{ content: "found" }] });
});

const during = (id, text, fields) =>
  tweet(id, text, { created_at: `Mon Jan ${id} 10:00:00 +0000 2023`, ...fields });
const CIRCLE = wrapped("twitter_circle_tweet.part0", [during("15", "secret"), during("21", "Hi, secret…")]);
const AMONG_CIRCLES = {
  "data/tweets.js": wrapped("tweets.part0", [
    tweet("11", "Before"),
    during("12", "Open"),
    during("15", "secret", edits),
    during("16", "secret, edited", edits),
    during("17", "secret reply", { in_reply_to_status_id_str: "16" }),
    during("18", "secret, in the second part"),
    during("19", "secret, in a community"),
    during("22", "Hi", { created_at: "Sat Jan 21 10:00:00 +0000 2023" }),
  ]),
};

it("leaves out circle tweets with their edits, replies and long texts, also when given tweets.js alone", async () => {
  const root = folderOf({
    ...AMONG_CIRCLES,
    "data/twitter-circle-tweet.js": CIRCLE,
    "data/twitter-circle-tweet-part1.js": wrapped("twitter_circle_tweet.part1", [{ id_str: "18" }]),
    "data/community-tweet.js": wrapped("community_tweet.part0", [during("19", "secret")]),
    "data/article.js": file("article.part0", [{ article: { title: "secret" } }]),
    "data/note-tweet.js": file("note_tweet.part0", [
      { noteTweet: { createdAt: "2023-01-21T10:00:00Z", core: { text: "Hi, secret at length" } } },
      note(59, "secret with no tweet"),
    ]),
  });
  const result = await importing(join(root, "data/tweets.js"));
  expect(textsOf(result)).toEqual(["Before", "Open", "Hi"]);
  expect(result).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("left out: 8\n  5 sent to a circle"),
  });
  expect(result.output + objectsOf(result.work)).not.toMatch(/secret|may not have been/);
});

const manifest = (counts) => {
  const files = Object.entries(counts).map(([name, count]) => ({ fileName: `data/${name}.js`, count }));
  return `window.__THAR_CONFIG = ${JSON.stringify({ dataTypes: { all: { files } } })}`;
};

it.each([
  { "data/twitter-circle-tweet.js": CIRCLE.slice(0, 90) },
  { "data/manifest.js": manifest({ tweets: "8", "twitter-circle-tweet": "2" }) },
])("takes nothing from the time of circles if their file is damaged or lost (%#)", async (files) => {
  const result = await importing(folderOf({ ...AMONG_CIRCLES, ...files }));
  expect([result.status, textsOf(result)]).toEqual([1, ["Before"]]);
  expect(result.stdout).toContain("7 perhaps sent to a circle");
});

it("warns where an archive does not mark circles, and fails where it lacks a part", async () => {
  const path = folderOf({
    ...AMONG_CIRCLES,
    "data/manifest.js": manifest({ tweets: "8", "tweets-part1": "1" }),
  });
  expect(await importing(path, ["--dry-run"])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("6 statuses from 2023-01-12 to 2023-01-21 may not have been public"),
    stderr: expect.stringContaining("lists data/tweets-part1.js, which the archive lacks"),
  });
});

it("takes a protected account's tweets only on request", async () => {
  const change = (action, year) => ({
    protectedHistory: { action, protectedAt: `${year}-01-01T00:00:00.000Z` },
  });
  const path = folderOf({
    "tweets.js": wrapped("tweets.part0", [tweet("11", "Mine")]),
    "protected-history.js": file("protected_history.part0", [
      change("Protect", 2021),
      change("Unprotect", 2020),
    ]),
  });
  expect((await importing(path)).stdout).toContain("left out: 1\n  1 of a protected account");
  expect(textsOf(await importing(path, ["--restricted"]))).toEqual(["Mine"]);
});

it("reads a monthly archive, and holds it against its index", async () => {
  const old = (id, text, fields) => ({
    id_str: id,
    id: 1,
    text,
    created_at: `2011-08-${id} 12:59:07 +0000`,
    ...fields,
  });
  const tweets = [
    old("11", "&quot;Look&quot; https://t.co/pic", { entities: { media: [photo("a.jpg")] } }),
    old("12", "Theirs", { retweeted_status: { id_str: "9" } }),
    old("13", "Locked", { user: { protected: true } }),
  ];
  const archive = (count) =>
    zipOf({
      "me/index.html": "<html>",
      "me/tweets.csv": "tweet_id,text",
      "me/data/js/tweet_index.js": `var tweet_index = [{"file_name": "data/js/tweets/2011_08.js", "tweet_count": ${count}}]`,
      "me/data/js/tweets/2011_08.js": `Grailbird.data.tweets_2011_08 = \n${JSON.stringify(tweets)};\n`,
    });
  const result = await importing(archive(3));
  expect([result.status, textsOf(result)]).toEqual([
    0,
    ['"Look" <https://twitter.com/a/status/1/photo/1>="https://twitter.com/a/status/1/photo/1"'],
  ]);
  expect(result.stdout).toMatch(/left out: 2\n[^]*holds no media/);
  expect((await importing(archive(30), ["--dry-run"])).status).toBe(1);
});
