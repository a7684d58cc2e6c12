import { ROUTES } from "../../model/routes";
import type { Site } from "../../model/site";
import {
  isReaderReply,
  type SiteRecords,
  type StreamEntry,
  type StreamRecord,
  type ThreadLinks,
} from "../records";
import { quickHash } from "../outputs/lookup-index";

/** A stream's name is one of these two, or a tag. `home` exists only where it leaves out some of `everything`. */
export const STREAMS = { everything: "/all", home: ROUTES.home } as const;

/** How many of its newest statuses a stream shows on its front page. */
export const FRONT_LENGTH = 20;

export function isTagStream(name: string): boolean {
  return !name.startsWith("/");
}

export function homeStreamOf({ repliesInStream }: Site): string {
  return repliesInStream === false ? STREAMS.home : STREAMS.everything;
}

/** A site can have thousands of tags, so the streams are listed in 64 shards. */
export function streamShardOf(name: string): string {
  return String(quickHash(name) % 64);
}

export function streamNamed({ streams }: SiteRecords, name: string): StreamRecord | undefined {
  return streams.get(streamShardOf(name))?.streams().get(name);
}

export function answersSomeoneElse(replyTo: string | undefined, marks: ThreadLinks | undefined): boolean {
  if (replyTo === undefined || marks?.isParentMissing) return false;
  return !marks?.previous || isReaderReply(marks.previous.route);
}

/** Returns the volumes of a stream, oldest first. */
export function volumesOf<Stream extends { parts(): readonly Stream[] }>(stream: Stream): Stream[] {
  const parts = stream.parts();
  return parts.length > 0 ? parts.flatMap(volumesOf) : [stream];
}

export function newestVolumeOf(stream: StreamRecord): StreamRecord {
  const newest = stream.parts().at(-1);
  return newest ? newestVolumeOf(newest) : stream;
}

/** Returns the newest `count` entries, newest first, and loads only the volumes that hold them. */
export function newestEntries(stream: StreamRecord, count: number): StreamEntry[] {
  const parts = stream.parts();
  if (parts.length === 0) return stream.entries().slice(-count).reverse();
  return parts.reduceRight<StreamEntry[]>(
    (found, part) => (found.length < count ? found.concat(newestEntries(part, count - found.length)) : found),
    [],
  );
}
