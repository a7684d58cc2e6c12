import { truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { emptyRepository, fileOf, folderOf, importing, textsOf } from "../support/archives.js";
import { cli } from "../support/warm.js";

it.each([
  ["feed.xml", "<rss>", 128],
  ["feed.xml.gz", gzipSync("<rss>"), 128],
  ["repo.car", ":", 512],
  ["outbox.json", "{", 512],
])("names the limit that applies to a %s of 3 GB", (name, start, limit) => {
  const path = fileOf(start, name);
  // The rest is a hole, which takes no room.
  truncateSync(path, 3e9);
  expect(cli(emptyRepository(), ["import", path])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`limit of ${limit} MiB`),
  });
});

it("knows a Twitter archive's files in any case, those that say what is private too", async () => {
  const tweet = (id, text) => ({
    tweet: { id_str: id, full_text: text, created_at: "Mon Jan 02 10:00:00 +0000 2023" },
  });
  const script = (name, ...records) => `window.YTD.${name}.part0 = ${JSON.stringify(records)}`;
  const [open, closed] = [tweet("1", "For all"), tweet("2", "For a few")];
  const folder = folderOf({
    "data/Tweets.JS": script("tweets", open, closed),
    "data/TWITTER-CIRCLE-TWEET.JS": script("twitter_circle_tweet", closed),
  });
  expect(textsOf(await importing(folder))).toEqual(["For all"]);
});
