// A decoder in Swift or Kotlin drops a whole answer for one field that is missing, null or of another type.
// These shapes hold what Mastodon's documentation promises, and what Tusky and Ice Cubes require.
import { beforeAll, describe, expect, it } from "vitest";
import * as z from "zod";
import { png } from "../support/images.js";
import { PUBLIC, startFederatedSite, startPeer } from "../support/peer.js";
import { answerOf, HAS_CADDY, multipartOf, until } from "../support/service.js";

const [text, flag, count] = [z.string(), z.boolean(), z.int32().nonnegative()];
const id = text.regex(/^[1-9]\d{0,17}$/);
const url = text.regex(/^https?:\/\/[!-~]+$/);
const time = z.iso.datetime({ precision: 3 });
const all = (type, names) => Object.fromEntries(names.split(" ").map((name) => [name, type]));
const some = (type) => z.array(type).min(1);

const emojis = z.array(z.object({ shortcode: text, ...all(url, "url static_url"), visible_in_picker: flag }));
const fields = z.array(z.object({ ...all(text, "name value"), verified_at: time.nullable() }));
const visibility = z.enum(["public", "unlisted", "private", "direct"]);
const tag = z.object({ name: text, url, following: flag, history: z.array(z.unknown()) });
const account = z.object({
  ...{ id, fields, emojis, created_at: time, last_status_at: z.iso.date().nullable() },
  ...all(text, "username acct display_name note"),
  ...all(url, "url avatar avatar_static header header_static"),
  ...all(flag, "locked bot group"),
  ...all(count, "statuses_count followers_count following_count"),
  discoverable: flag.nullable(),
});
const size = z.object({ ...all(count, "width height"), aspect: z.number() }).optional();
const attachment = z.object({
  ...{ id, url, type: z.enum(["image", "video", "audio", "unknown"]) },
  ...all(url.nullable(), "preview_url remote_url"),
  ...all(text.nullable(), "description blurhash"),
  meta: z.object({ original: size, small: size }),
});
const poll = z.object({
  ...{ id, emojis, expires_at: time.nullable(), own_votes: z.array(count) },
  ...all(flag, "expired multiple voted"),
  ...all(count, "votes_count voters_count"),
  options: some(z.object({ title: text, votes_count: count })),
});
const status = z.object({
  ...{ id, account, visibility, emojis, created_at: time, edited_at: time.nullable(), poll: poll.nullable() },
  ...all(url, "uri url"),
  ...all(text, "content spoiler_text"),
  ...all(flag, "sensitive favourited reblogged bookmarked muted pinned"),
  ...all(count, "replies_count reblogs_count favourites_count"),
  ...all(id.nullable(), "in_reply_to_id in_reply_to_account_id"),
  ...{ language: text.nullable(), card: z.null(), reblog: z.lazy(() => status.nullable()) },
  ...{ media_attachments: z.array(attachment), tags: z.array(tag) },
  mentions: z.array(z.object({ id, url, ...all(text, "username acct") })),
});
const configuration = z.object({
  accounts: z.object({ max_featured_tags: count }),
  statuses: z.object(all(count, "max_characters max_media_attachments characters_reserved_per_url")),
  polls: z.object(all(count, "max_options max_characters_per_option min_expiration max_expiration")),
  media_attachments: z.object({
    supported_mime_types: some(text),
    ...all(count, "image_size_limit image_matrix_limit video_size_limit video_matrix_limit"),
  }),
});
const instance = { ...all(text, "title description version"), languages: some(text), rules: z.tuple([]) };

const SHAPES = {
  "v1/instance": z.object({
    ...{ ...instance, configuration, thumbnail: url, contact_account: account.nullable() },
    ...all(text, "uri email short_description"),
    ...all(flag, "registrations approval_required invites_enabled"),
    urls: z.object({ streaming_api: z.null() }),
    stats: z.object(all(count, "user_count status_count domain_count")),
  }),
  "v2/instance": z.object({
    ...{ ...instance, ...all(text, "domain source_url"), thumbnail: z.object({ url }) },
    usage: z.object({ users: z.object({ active_month: count }) }),
    configuration: configuration.extend({
      urls: z.object({ streaming: z.null() }),
      translation: z.object({ enabled: flag }),
    }),
    registrations: z.object(all(flag, "enabled approval_required")),
    contact: z.object({ email: text, account: account.nullable() }),
  }),
  "v1/instance/extended_description": z.object({ content: text, updated_at: time.nullable() }),
  "v1/instance/translation_languages": z.strictObject({}),
  "v1/instance/domain_blocks": z.tuple([]),
  "v1/accounts/verify_credentials": account.extend({
    source: z.object({ fields, privacy: visibility, sensitive: flag, ...all(text, "note language") }),
  }),
  "v1/accounts/relationships?id[]=2": some(
    z.object({
      ...{ id, note: text },
      ...all(flag, "following followed_by requested requested_by showing_reblogs notifying endorsed"),
      ...all(flag, "blocking blocked_by domain_blocking muting muting_notifications"),
    }),
  ),
  "v1/timelines/home": z.array(status).min(5),
  "v1/notifications": some(
    z.object({ id, account, type: text, created_at: time, status: status.nullable() }),
  ),
  "v1/conversations": some(z.object({ id, unread: flag, accounts: some(account), last_status: status })),
  "v2/search?q=birds": z.object({ accounts: z.array(account), statuses: some(status), hashtags: some(tag) }),
  "v1/scheduled_statuses": some(
    z.object({
      ...{ id, scheduled_at: time, media_attachments: some(attachment) },
      params: z.object({
        ...{ visibility, sensitive: flag, in_reply_to_id: id.nullable() },
        ...all(text, "text spoiler_text"),
      }),
    }),
  ),
};

describe.skipIf(!HAS_CADDY)("what apps decode", () => {
  let site, peer, bob, api;
  const faultsIn = (shape, json) =>
    shape.safeParse(json).error?.issues.map(({ path, message }) => `${path.join(".")}: ${message}`) ?? [];
  const shown = (note) =>
    until(async () => (await api("v1/timelines/home")).find(({ uri }) => uri === note.id));

  beforeAll(async () => {
    site = await startFederatedSite({ siteJson: { links: [{ name: "Home", url: "https://ann.example/" }] } });
    peer = await startPeer(site);
    const Authorization = `Bearer ${(await site.ask("app-token", "test")).trim()}`;
    api = async (path, fields) => {
      const request = {
        headers: { Authorization },
        ...(fields && { method: "POST", body: multipartOf(fields) }),
      };
      return (await answerOf(`${site.url}/api/${path}`, request)).json;
    };
    const emoji = { type: "Emoji", name: ":blob:", icon: { url: `${peer.origin}/blob.png` } };
    bob = peer.person("bob", {
      ...{ name: "Bob :blob:", tag: [emoji], url: `${peer.origin}/böb smith` },
      attachment: [{ type: "PropertyValue", name: "Likes", value: "Tea" }],
    });
    const person = await api(`v1/accounts/lookup?acct=${bob.handle}`);
    await api(`v1/accounts/${person.id}/follow`, { reblogs: true });
    await bob.send({ type: "Accept", object: (await peer.gets("Follow")).id });

    const { id: picture } = await api("v2/media", { file: new File([png(4, 3)], "a.png") });
    const own = await api("v1/statuses", { status: `${bob.handle} #birds`, "media_ids[]": picture });
    await api("v1/statuses", {
      status: "Later",
      "media_ids[]": picture,
      scheduled_at: "2099-01-01T00:00:00Z",
    });
    await api(`v1/statuses/${own.id}/reblog`, { visibility: "public" });
    const mention = { type: "Mention", href: site.actor.id, name: "@ann" };
    await bob.post("Psst", { to: [site.actor.id], tag: [mention] });
    await bob.post("Fine :blob:", { to: [PUBLIC], inReplyTo: own.uri, tag: [mention, emoji] });
    await bob.post("Which?", { type: "Question", oneOf: [{ name: "Tea" }, { name: "Coffee" }] });
    const kinds = ["image/png", "video/mp4", "audio/ogg", "application/pdf"];
    const attachment = kinds.map((mediaType) => ({ type: "Document", mediaType, url: `${peer.origin}/a b` }));
    await shown(await bob.post("Files", { attachment }));
  });

  it.each(Object.keys(SHAPES))("%s has every field that they require", async (path) => {
    expect(faultsIn(SHAPES[path], await api(path))).toEqual([]);
  });

  it("a registration has every field that they require", async () => {
    const shape = z.object({
      id,
      website: url.nullable(),
      ...all(text, "name redirect_uri client_id client_secret"),
    });
    const app = await api("v1/apps", { client_name: "App", redirect_uris: "app://", website: "" });
    expect(faultsIn(shape, app)).toEqual([]);
  });

  it.each([
    [
      "a huge picture",
      { attachment: [{ type: "Image", url: "http://127.0.0.1:1/", width: 2 ** 40, height: 1.5 }] },
    ],
    [
      "a vast picture",
      { attachment: [{ type: "Image", url: "http://127.0.0.1:1/", width: 2 ** 40, height: 2 }] },
    ],
    [
      "a huge poll",
      {
        ...{ type: "Question", votersCount: 2 ** 40, endTime: "+275000-01-01T00:00:00Z" },
        anyOf: [2 ** 31 - 1, 2 ** 40, 0.5, -1].map((totalItems) => ({
          name: `${totalItems}`,
          replies: { totalItems },
        })),
      },
    ],
    ["a far date", { published: "9999-12-31T23:59:59-12:00", updated: "+275000-01-01T00:00:00Z" }],
  ])("%s from another server does not spoil the timeline", async (words, fields) => {
    expect(faultsIn(status, await shown(await bob.post(words, fields)))).toEqual([]);
  });

  it("mentions and hashtags keep the classes by which web apps know them", async () => {
    const links = [
      `<a href="${site.url}/" class="u-url mention">@<span>ann</span></a>`,
      `<a href="${peer.origin}/tags/tea" class="mention hashtag" rel="tag">#<span>Tea</span></a>`,
      `<a href="${peer.origin}/other">#1 in the charts</a>`,
    ];
    const tag = [
      { type: "Mention", href: site.actor.id, name: "@ann" },
      { type: "Hashtag", name: "#tea" },
    ];
    const { content } = await shown(await bob.post(`<p>${links.join(" ")}</p>`, { tag }));
    const classes = content.match(/<a [^>]*>/g).map((it) => /class="([^"]*)"/.exec(it)?.[1]);
    expect(classes, content).toEqual(["u-url mention", "mention hashtag", undefined]);
  });
});
