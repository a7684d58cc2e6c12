import * as z from "zod/mini";
import { cleanText } from "./decode";
import { isWebAddress } from "./links";
import { parseTime } from "./time";

export const RESPONSE_VERSION = 1;

const text = z.string().check(z.overwrite(cleanText));
const address = z.string().check(z.refine(isWebAddress));

export const StrangerResponse = z.object({
  kind: z.literal(["reply", "like", "boost", "mention"]),
  via: z.literal(["activitypub", "webmention"]),
  /** The IRI of the status that it is about. Empty for one that is only addressed to the owner. */
  status: z.string(),
  /** The id of its object or activity, or the page that mentions us. */
  source: z.string(),
  /** The address of ours that such a page links to. */
  target: z.optional(z.string()),
  /** Where a reader can see it. */
  url: address,
  author: z.object({
    /** What is known for sure: an actor's id, or an address that the mentioning page lies below. */
    account: address,
    /** The same as people say it. */
    handle: text,
    /** What they call themselves. */
    name: text,
    url: address,
  }),
  published: z.string().check(z.refine(parseTime)),
  /** In plain markup. */
  text,
  /** A content warning. */
  summary: z.optional(text),
});

/** A reply, like, boost or mention from elsewhere. */
export type StrangerResponse = z.infer<typeof StrangerResponse>;

/** Nothing if it is damaged, or from a later release. */
export function parseResponse(json: string): StrangerResponse | undefined {
  try {
    const stored: unknown = JSON.parse(json);
    z.object({ version: z.literal(RESPONSE_VERSION) }).parse(stored);
    return StrangerResponse.parse(stored);
  } catch {
    return undefined;
  }
}
