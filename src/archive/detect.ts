import { decodeBytes } from "../model/decode";
import { blueskyArchive } from "./bluesky/archive";
import { isCar } from "./bluesky/repository";
import { WrongInput } from "./container";
import { jsonFeedArchive } from "./feeds/json-feed";
import { mastodonArchive } from "./mastodon";
import type { Archive, Reading } from "./post";
import { timeStreamsArchive } from "./time-streams-read";
import { twitterArchive } from "./twitter/archive";
import { twtxtArchive } from "./twtxt";
import { xmlFeedArchive } from "./feeds/xml-feed";

export const FORMATS =
  "a Mastodon or Twitter/X archive (a folder, a zip or a tar.gz), a Time Streams day archive, a twtxt file, or an Atom, RSS or JSON Feed file";

/** A feed is parsed whole, which takes many times its size. */
const LARGEST_FEED = 128 << 20;

async function singleFile(reading: Reading): Promise<Archive | undefined> {
  const { container, findings } = reading;
  const [name, ...others] = container.names();
  if (name === undefined || others.length > 0) return undefined;
  const bytes = await container.readText(name, LARGEST_FEED);
  if (isCar(bytes)) return blueskyArchive(name, bytes, reading);
  const { text } = decodeBytes(bytes);
  const start = text.trimStart();
  if (/^window\.YTD\.|^\{[^]{0,8192}"orderedItems"/.test(start))
    throw new WrongInput(
      "it looks like one file of an archive. Give the whole archive, with its files as they were named.",
    );
  if (start.startsWith("<"))
    return /<(?:\w+:)?(?:feed|rss|RDF)[\s>]/.test(start.slice(0, 8192))
      ? xmlFeedArchive(name, bytes, reading)
      : undefined;
  if (start.startsWith("{"))
    return /jsonfeed\.org\\?\/version/.test(start) ? jsonFeedArchive(name, bytes, findings) : undefined;
  return twtxtArchive(name, text);
}

/** Tells what a container holds by looking into it. Nothing if it is none of `FORMATS`. */
export async function detectArchive(reading: Reading, path: string): Promise<Archive | undefined> {
  const { container } = reading;
  return (
    mastodonArchive(reading) ??
    twitterArchive(reading) ??
    timeStreamsArchive(container, path) ??
    singleFile(reading)
  );
}
