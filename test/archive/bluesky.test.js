import { createHash } from "node:crypto";
import { join } from "node:path";
import * as CarBufferWriter from "@ipld/car/buffer-writer";
import * as cbor from "@ipld/dag-cbor";
import fc from "fast-check";
import { CID } from "multiformats/cid";
import * as Digest from "multiformats/hashes/digest";
import { expect, it } from "vitest";
import { richTextPassage } from "../../src/archive/bluesky/text";
import { LINK_MARKUP } from "../../src/model/links";
import { fileOf, folderOf, importing, objectsOf, textsOf } from "../support/archives.js";

const DID = "did:plc:abc";
const PAGE = `https://bsky.app/profile/${DID}/post`;
const [RAW, SHA_256] = [0x55, 0x12];

const cidOf = (bytes, codec) =>
  CID.createV1(codec, Digest.create(SHA_256, createHash("sha256").update(bytes).digest()));

/** A repository whose tree has a root and two subtrees, with one block that the tree no longer names. */
function carOf(records, version = 3) {
  const blocks = [];
  const put = (value) => {
    const bytes = cbor.encode(value);
    blocks.unshift({ cid: cidOf(bytes, cbor.code), bytes });
    return blocks[0].cid;
  };
  const entries = Object.keys(records)
    .sort()
    .map((key) => ({ key: `app.bsky.${key}`, v: put(records[key]) }));
  const node = (own, l = null, t = null) =>
    put({
      l,
      e: own.map(({ key, v }, index) => {
        const p = index === 0 ? 0 : "app.bsky.".length;
        return { p, k: new TextEncoder().encode(key.slice(p)), v, t };
      }),
    });
  put({ $type: "app.bsky.feed.post", text: "secret, deleted", createdAt: "2024-01-01T00:00:00Z" });
  const data = node(entries.slice(1, 2), node(entries.slice(0, 1)), node(entries.slice(2)));
  const root = put({ did: DID, version, data, prev: null, ...(version === 3 && { rev: "3k" }) });
  const writer = CarBufferWriter.createWriter(new ArrayBuffer(1 << 16), { roots: [root] });
  for (const block of blocks) writer.write(block);
  return Buffer.from(writer.close());
}

const post = (day, text, fields) => ({ text, createdAt: `2024-01-0${day}T10:00:00.123456Z`, ...fields });
const facet = (byteStart, byteEnd, feature) => ({ index: { byteStart, byteEnd }, features: [feature] });
const labels = (val) => ({ labels: { values: [{ val }] } });
const picture = (content, alt) => ({
  alt,
  image: { ref: cidOf(content, RAW), mimeType: "image/jpeg", size: 3 },
});
const OTHER = { uri: "at://did:plc:xyz/app.bsky.feed.post/9" };

const RECORDS = {
  "actor.profile/self": { displayName: "Ann" },
  "feed.like/1": { subject: OTHER },
  "feed.repost/1": { subject: OTHER },
  "feed.post/1": post(1, "😀 l.example/lo... @bo.example", {
    facets: [facet(21, 32, { did: "did:plc:xyz" }), facet(5, 20, { uri: "https://l.example/long" })],
    reply: { parent: OTHER, root: OTHER },
  }),
  "feed.post/2": post(2, "😀 here", {
    entities: [{ type: "link", value: "https://l.example/", index: { start: 3, end: 7 } }],
  }),
  "feed.post/3": post(3, "", { embed: { external: { uri: "https://l.example/card", title: "A card" } } }),
  "feed.post/4": post(4, "Both", {
    embed: { record: { record: OTHER }, media: { images: [picture("one", "A kite"), picture("two", "")] } },
    ...labels("nudity"),
  }),
};

it.each([2, 3])("reads a repository of version %i", async (version) => {
  const { statuses, status, stdout, work } = await importing(fileOf(carOf(RECORDS, version)));
  expect(statuses).toMatchObject([
    {
      identifier: `at://${DID}/app.bsky.feed.post/1`,
      created: "2024-01-01T10:00:00.123456Z",
      text: '😀 <https://l.example/long>="https://l.example/long" <https://bsky.app/profile/did:plc:xyz>="@bo.example"',
      replyTo: "https://bsky.app/profile/did:plc:xyz/post/9",
    },
    { text: '😀 <https://l.example/>="here"' },
    { text: '<https://l.example/card>="A card"' },
    {
      summary: "Nudity",
      text: `Both\n\n<${PAGE}/4>="A kite"\n<${PAGE}/4>="Picture"\n<https://bsky.app/profile/did:plc:xyz/post/9>="https://bsky.app/profile/did:plc:xyz/post/9"`,
    },
  ]);
  expect(status).toBe(0);
  expect(stdout).toMatch(
    /left out: 1\n {2}1 reposted\nmedia files left out: 2[^]*feed\.like[^]*holds no pictures/,
  );
  expect(objectsOf(work)).not.toContain("secret");
});

it("knows a post from Bluesky's RSS, and attaches the blobs beside the file", async () => {
  const rss = `<rss><channel><item><guid>at://${DID}/app.bsky.feed.post/1</guid><pubDate>01 Jan 2024 10:00 +0000</pubDate><description>&lt;b&gt;a&lt;/b&gt; &amp;amp;&#xA;b</description></item></channel></rss>`;
  const { work } = await importing(fileOf(rss));
  const root = folderOf({ "repo.car": carOf(RECORDS), [`blobs/${cidOf("one", RAW)}`]: "one" });
  const { statuses, stdout } = await importing(join(root, "repo.car"), [], work);
  expect(stdout).toContain("already there: 1\n");
  expect([statuses[0], statuses[3]]).toMatchObject([
    { text: "<b>a</b> &amp;\nb" },
    {
      text: expect.stringContaining(`Both\n\n<${PAGE}/4>="Picture"\n`),
      attachments: [{ extension: "jpg", content: "one", description: "A kite" }],
    },
  ]);
});

it("takes an account that hides from the signed-out only on request", async () => {
  const path = fileOf(carOf({ ...RECORDS, "actor.profile/self": labels("!no-unauthenticated") }));
  expect(await importing(path)).toMatchObject({
    statuses: [],
    stdout: expect.stringContaining("4 shown only to"),
  });
  expect((await importing(path, ["--restricted"])).statuses).toHaveLength(4);
});

it("keeps what a file that breaks off holds, and exits 1", async () => {
  const car = carOf({ "feed.post/1": post(1, "Cut"), "feed.post/2": post(2, "Kept") });
  const result = await importing(fileOf(car.subarray(0, -9)));
  expect([result.status, textsOf(result)]).toEqual([1, ["Kept"]]);
});

it("loses no character of a text, wherever its facets point", () => {
  const facets = fc.array(fc.tuple(fc.nat(30), fc.nat(30)).map((ends) => facet(...ends, { uri: "x:y" })));
  const texts = fc.string({ unit: fc.constantFrom("a", "é", "書", "😀", "$&") });
  fc.assert(
    fc.property(texts, facets, (text, facets) => {
      expect(richTextPassage({ text, facets }).plain.replace(LINK_MARKUP, "$2")).toBe(text);
    }),
    { seed: 8, numRuns: 300 },
  );
});
