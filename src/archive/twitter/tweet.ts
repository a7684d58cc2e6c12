import * as z from "zod/mini";
import { link, words } from "../../foreign/blocks";
import { linkableUrl, linkMarkup } from "../../foreign/link-markup";
import { inlinePassage, replaceInText } from "../../foreign/passage";
import { UserError } from "../../model/problem";
import { SENSITIVE } from "../../model/sensitive";
import { nameOf } from "../../model/tree";
import type { Container } from "../container";
import { lenient, optionalText, parsed, timeOf, type ForeignMedia, type ForeignPost } from "../post";
import { textFieldsOf } from "../status-text";
import type { TwitterFiles } from "./files";
import { wholeText, type LongTexts } from "./long-texts";

const SHORT_LINK = /https?:\/\/t\.co\/[A-Za-z0-9]+/g;

const Id = z.string().check(z.regex(/^\d{1,30}$/));
const Media = z.object({
  url: optionalText,
  expanded_url: optionalText,
  media_url: optionalText,
  media_url_https: optionalText,
  ext_alt_text: optionalText,
  video_info: lenient(z.object({ variants: z.array(z.object({ url: z.string() })) })),
});
const Entities = z.nullish(
  z.object({
    urls: z.nullish(z.array(z.object({ url: optionalText, expanded_url: optionalText }))),
    media: z.nullish(z.array(Media)),
  }),
);
const Edits = lenient(z.object({ editTweetIds: z.array(z.string()) }));
const Identified = z.object({ id_str: lenient(Id), id: lenient(Id) });
const Tweet = z.object({
  created_at: z.string(),
  full_text: optionalText,
  text: optionalText,
  entities: Entities,
  extended_entities: Entities,
  retweeted_status: z.optional(z.unknown()),
  community_id: z.optional(z.unknown()),
  community_id_str: z.optional(z.unknown()),
  user: lenient(z.object({ protected: z.boolean() })),
  possibly_sensitive: lenient(z.boolean()),
  in_reply_to_status_id_str: lenient(Id),
  in_reply_to_screen_name: lenient(z.string().check(z.regex(/^\w+$/))),
  edit_info: lenient(z.object({ initial: Edits, edit: lenient(z.object({ editControlInitial: Edits })) })),
});
export type Tweet = z.infer<typeof Tweet> & { id: string; text: string };

/** Unwraps `{ tweet: … }`. The oldest archives lack that wrapper. */
function unwrapped(value: unknown): unknown {
  return (value as { tweet?: unknown } | null)?.tweet ?? value;
}

/** Works on a record that is otherwise unreadable too. */
export function idOf(value: unknown): string | undefined {
  const { data } = Identified.safeParse(unwrapped(value));
  return data?.id_str ?? data?.id;
}

export function tweetIdentifier(id: string): string {
  return `https://twitter.com/i/web/status/${id}`;
}

/** The ids of an edited tweet's versions, oldest first. */
export function versionsOf({ edit_info: edits }: Tweet): string[] {
  return (edits?.initial ?? edits?.edit?.editControlInitial)?.editTweetIds ?? [];
}

export function parseTweet(value: unknown): Tweet {
  const tweet = parsed(Tweet, unwrapped(value));
  const [id, text] = [idOf(value), tweet.full_text ?? tweet.text];
  if (id === undefined || text === undefined) throw new UserError("it has no id or no text");
  return {
    ...tweet,
    id,
    text: text
      .replaceAll("&quot;", '"')
      .replaceAll("&lt;", "<")
      .replaceAll("&gt;", ">")
      .replaceAll("&amp;", "&"),
  };
}

function mediaFile(
  container: Container,
  files: TwitterFiles,
  id: string,
  media: z.infer<typeof Media>,
): ForeignMedia {
  const { folder } = files;
  const urls = media.video_info?.variants.map(({ url }) => url) ?? [
    media.media_url_https ?? media.media_url ?? "",
  ];
  const names = ["tweets_media", "tweet_media"].flatMap((directory) =>
    urls.map((url) => `${folder}${directory}/${id}-${nameOf(url.replace(/\?.*/s, ""))}`),
  );
  const name =
    names.find((it) => container.sizeOf(it) !== undefined) ?? names.find((it) => !it.endsWith(".m3u8"));
  return {
    name: name ?? `${folder}tweets_media/${id}`,
    description: media.ext_alt_text,
    placeholder: media.url && linkMarkup(linkableUrl(media.expanded_url) ?? media.url),
    isUsuallyAbsent: files.isMonthly,
  };
}

export function readTweet(
  container: Container,
  files: TwitterFiles,
  longTexts: LongTexts,
  tweet: Tweet,
): ForeignPost | string {
  const { id, in_reply_to_status_id_str: parent } = tweet;
  if (tweet.retweeted_status || tweet.text.startsWith("RT @")) return "retweeted";
  if ((versionsOf(tweet).at(-1) ?? id) !== id) return "replaced by a later edit";

  const time = timeOf(tweet.created_at);
  const note = longTexts.of(id, time.instant);
  const listed = tweet.extended_entities?.media ?? tweet.entities?.media ?? [];
  const media = listed.map((it) => mediaFile(container, files, id, it));
  // Links are matched by text, because their indices refer to the escaped and truncated text.
  const targets = new Map([
    ...listed.map((it) => [it.url, it.expanded_url] as const),
    ...(tweet.entities?.urls ?? []).map((it) => [it.url, it.expanded_url || undefined] as const),
    ...(note?.urls ?? []).map((it) => [it.shortUrl, it.expandedUrl || undefined] as const),
  ]);
  const text = words(note ? wholeText(tweet.text, note) : tweet.text);
  const expanded = replaceInText([text], SHORT_LINK, ([short]) => [
    link(linkableUrl(targets.get(short)) ?? short),
  ]);
  return {
    ...time,
    id,
    identifier: tweetIdentifier(id),
    ...textFieldsOf(inlinePassage(expanded)),
    summary: tweet.possibly_sensitive && media.length > 0 ? SENSITIVE : undefined,
    replyTo: parent && `https://twitter.com/${tweet.in_reply_to_screen_name ?? "i/web"}/status/${parent}`,
    media,
  };
}
