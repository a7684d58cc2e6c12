import { decodeBytes } from "../model/decode";
import { blueskyArchive } from "./bluesky/archive";
import { isCar } from "./bluesky/repository";
import { MAX_DATA_FILE_BYTES, MAX_FEED_BYTES } from "./container";
import { jsonFeedArchive } from "./feeds/json-feed";
import { xmlFeedArchive } from "./feeds/xml-feed";
import type { Archive, ImportContext } from "./post";
import { isTwtxt, twtxtArchive } from "./twtxt";

/** Pictures' sidecar files are RDF too, so an RDF document counts only if it declares the RSS namespace. */
const FEED_TAG = /<(?:\w+:)?(?:feed|rss)[\s>]|xmlns(?::\w+)?=["']http:\/\/purl\.org\/rss\/1\.0\/["']/;
const SNIFFED = 1 << 16;

export type FileFormat = "car" | "xml" | "json" | "twtxt";

/** Detects a file's format. "part" means a single file of a Mastodon or Twitter archive, moved or renamed. */
export function formatOf(bytes: Buffer): FileFormat | "part" | undefined {
  if (isCar(bytes)) return "car";
  const start = decodeBytes(bytes.subarray(0, SNIFFED)).text.trimStart();
  if (/^window\.YTD\.|^Grailbird\.|^\{[^]{0,8192}"orderedItems"/.test(start)) return "part";
  if (start.startsWith("<")) return FEED_TAG.test(start) ? "xml" : undefined;
  if (start.startsWith("{")) {
    const end = bytes.toString("latin1", Math.max(0, bytes.length - SNIFFED));
    return /jsonfeed\.org\\?\/version/.test(start + end) ? "json" : undefined;
  }
  return isTwtxt(start) ? "twtxt" : undefined;
}

/** Reads a file that is a whole source by itself. */
export async function singleFileArchive(
  name: string,
  format: FileFormat,
  reading: ImportContext,
): Promise<Archive> {
  const { container, findings } = reading;
  if (format === "car") return blueskyArchive(name, await container.read(name, MAX_DATA_FILE_BYTES), reading);
  const bytes = await container.readText(name, MAX_FEED_BYTES);
  if (format === "xml") return xmlFeedArchive(name, bytes, reading);
  return format === "json"
    ? jsonFeedArchive(name, bytes, findings)
    : twtxtArchive(name, decodeBytes(bytes).text, reading);
}
