import { groupBy } from "../../model/group-by";
import type { StrangerResponse } from "../../model/response";
import { parentOf } from "../../model/tree";
import { readerReplyRoute } from "../../render/records";
import { readerLabel } from "../../render/views/responses-view";
import type { CachedResponses } from "../cache/cache";
import type { RecordFiles } from "../cache/record-files";
import type { Copy } from "../cache/stored-threads";
import type { Reply } from "./reply-graph";

/** A response's blob, the IRI of its status, and that status's route if it is published. */
export type Placement = [
  object: string,
  status: string,
  route: string | null,
  reply?: [instant: number, source: string, url: string],
];

/** A collection's record: the responses to each status, and the blob of each. */
export type PlacedResponses = [route: string, (StrangerResponse & { object: string })[]][];

/** The approved responses that are replies, as threads need them. */
export class ReaderReplies {
  constructor(
    private readonly files: RecordFiles,
    private readonly cached: CachedResponses | undefined,
    /** False if they are certainly the same as in the last build. */
    readonly mayHaveChanged: boolean,
  ) {}

  list(): Reply[] {
    const placements = this.cached
      ? (JSON.parse(this.files.read(this.cached.list).toString()) as Placement[])
      : [];
    return placements.flatMap(([object, , route, reply]): Reply[] => {
      if (route === null || !reply) return [];
      const [instant, ...addresses] = reply;
      return [[readerReplyRoute(route, object), route, instant, route, addresses]];
    });
  }

  *copiesOf(routes: readonly string[]): Generator<[route: string, Copy]> {
    const records = new Map(this.cached?.records);
    for (const [collection, inside] of groupBy(routes, parentOf)) {
      const [file, wanted] = [records.get(collection), new Set(inside)];
      const placed = file ? (JSON.parse(this.files.read(file).toString()) as PlacedResponses) : [];
      for (const [status, responses] of placed)
        for (const response of responses) {
          const route = readerReplyRoute(status, response.object);
          if (wanted.has(route)) yield [route, [JSON.stringify(response), readerLabel(response)]];
        }
    }
  }
}
