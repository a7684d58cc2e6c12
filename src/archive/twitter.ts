import * as z from "zod/mini";
import { linkableUrl, linkBareUrls, linkMarkup } from "../foreign/link-markup";
import { quoted, UserError } from "../model/problem";
import { nameOf, parentOf } from "../model/tree";
import type { Container } from "./container";
import { Findings } from "./findings";
import { jsonRecords } from "./json-records";
import {
  badRecord,
  ensureOneArchive,
  lenient,
  optionalText,
  parsed,
  SENSITIVE,
  timeOf,
  type Archive,
  type ArchiveRecord,
  type ForeignMedia,
  type ForeignPost,
  type Reading,
} from "./post";
import { LongTexts, wholeText } from "./twitter-notes";

// Nothing else in the archive is opened: it holds the account's e-mail address and private messages.
const TWEETS = /^(?:[^/]+\/){0,3}tweets?(?:-part\d+)?\.js$/;
const NOTES = /^note-tweets?(?:-part\d+)?\.js$/;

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
const Tweet = z.object({
  id_str: lenient(Id),
  id: lenient(Id),
  created_at: z.string(),
  full_text: optionalText,
  text: optionalText,
  entities: Entities,
  extended_entities: Entities,
  possibly_sensitive: lenient(z.boolean()),
  in_reply_to_status_id_str: lenient(Id),
  in_reply_to_screen_name: lenient(z.string().check(z.regex(/^\w+$/))),
  edit_info: lenient(z.object({ initial: Edits, edit: lenient(z.object({ editControlInitial: Edits })) })),
});
type Tweet = z.infer<typeof Tweet> & { id: string; text: string };

function parseTweet(value: unknown): Tweet {
  const tweet = parsed(Tweet, (value as { tweet?: unknown } | null)?.tweet ?? value);
  const [id, text] = [tweet.id_str ?? tweet.id, tweet.full_text ?? tweet.text];
  if (id === undefined || text === undefined) throw new UserError("it has no id or no text");
  return {
    ...tweet,
    id,
    text: text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&"),
  };
}

function mediaFile(
  container: Container,
  folder: string,
  id: string,
  media: z.infer<typeof Media>,
): ForeignMedia {
  const urls = media.video_info?.variants.map(({ url }) => url) ?? [
    media.media_url_https ?? media.media_url ?? "",
  ];
  const names = ["tweets_media", "tweet_media"].flatMap((directory) =>
    urls.map((url) => `${folder}${directory}/${id}-${nameOf(url.replace(/\?.*/s, ""))}`),
  );
  const name =
    names.find((it) => container.sizeOf(it) !== undefined) ?? names.find((it) => !it.endsWith(".m3u8"));
  return { name: name ?? `${folder}tweets_media/${id}`, description: media.ext_alt_text };
}

function readTweet(
  container: Container,
  folder: string,
  longTexts: LongTexts,
  tweet: Tweet,
): ForeignPost | string {
  const { id, edit_info: edits, in_reply_to_status_id_str: parent } = tweet;
  const versions = (edits?.initial ?? edits?.edit?.editControlInitial)?.editTweetIds;
  if (tweet.text.startsWith("RT @")) return "retweeted";
  if ((versions?.at(-1) ?? id) !== id) return "replaced by a later edit";

  const time = timeOf(tweet.created_at);
  const note = longTexts.of(id, time.instant);
  const listed = tweet.extended_entities?.media ?? tweet.entities?.media ?? [];
  const media = listed.map((it) => mediaFile(container, folder, id, it));
  const hasAllMedia = media.every(({ name }) => container.sizeOf(name));
  // By their text, as indices count in the escaped and cut text.
  const targets = new Map([
    ...listed.map((it) => [it.url, hasAllMedia ? "" : it.expanded_url] as const),
    ...(tweet.entities?.urls ?? []).map((it) => [it.url, it.expanded_url || undefined] as const),
    ...(note?.urls ?? []).map((it) => [it.shortUrl, it.expandedUrl || undefined] as const),
  ]);
  const expanded = (note ? wholeText(tweet.text, note) : tweet.text).replace(
    /https?:\/\/t\.co\/[A-Za-z0-9]+/g,
    (short) => (targets.get(short) === "" ? "" : linkMarkup(linkableUrl(targets.get(short)) ?? short)),
  );
  return {
    ...time,
    id,
    identifier: `https://twitter.com/i/web/status/${id}`,
    text: linkBareUrls(expanded),
    summary: tweet.possibly_sensitive && media.length > 0 ? SENSITIVE : undefined,
    replyTo: parent && `https://twitter.com/${tweet.in_reply_to_screen_name ?? "i/web"}/status/${parent}`,
    media,
  };
}

/** A first look at the records of `files`. Gives those that `use` fails for. */
async function survey(
  container: Container,
  files: readonly string[],
  use: (value: unknown) => void,
): Promise<ArchiveRecord[]> {
  const failures: ArchiveRecord[] = [];
  for (const file of files) {
    for (const { where, value } of jsonRecords(file, await container.readText(file), new Findings())) {
      try {
        use(value);
      } catch (error) {
        failures.push(badRecord(where, error));
      }
    }
  }
  return failures;
}

async function* tweetRecords(
  { container, findings }: Reading,
  folder: string,
  names: readonly string[],
): AsyncGenerator<ArchiveRecord> {
  const [tweetFiles, noteFiles] = [
    names.filter((it) => TWEETS.test(it)),
    names.filter((it) => NOTES.test(nameOf(it))),
  ];
  const longTexts = new LongTexts();
  yield* await survey(container, noteFiles, (value) => longTexts.add(value));
  // Bad tweets are reported below, in their turn.
  await survey(container, longTexts.unclaimed().length > 0 ? tweetFiles : [], (value) => {
    const { id, created_at, text } = parseTweet(value);
    longTexts.claim(id, timeOf(created_at).instant, text);
  });

  for (const file of tweetFiles) {
    const read = (value: unknown): ForeignPost | string =>
      readTweet(container, folder, longTexts, parseTweet(value));
    for (const { where, value } of jsonRecords(file, await container.readText(file), findings))
      yield { where, read: () => read(value) };
  }
  // With no public tweet to go by, one of these could be a post to a private circle.
  for (const { text } of longTexts.unclaimed()) {
    yield badRecord(noteFiles.join(", "), new UserError(`the long post ${quoted(text)} matches no tweet`));
  }
}

export function twitterArchive(reading: Reading): Archive | undefined {
  const { container } = reading;
  const files = container.names().filter((name) => TWEETS.test(name));
  ensureOneArchive(files);
  const [first] = files;
  if (!first) return undefined;
  const folder = first.slice(0, -nameOf(first).length);
  const beside = container.names().filter((name) => parentOf(name) === parentOf(first));
  return { format: "a Twitter/X archive", records: tweetRecords(reading, folder, beside) };
}
