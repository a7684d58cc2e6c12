import * as z from "zod/mini";
import { hashOf } from "../access";
import { log } from "../shared/log";
import { Job } from "../queue/jobs";
import { Records, type StateFolder } from "../state";

const Addressee = z.object({ name: z.string(), id: z.string(), url: z.string(), inbox: z.string() });

const Audience = z.object({
  /** Those that it mentions or answers. */
  addressees: z.array(Addressee),
  /** The post elsewhere that it answers. */
  answered: z.optional(z.object({ written: z.string(), id: z.string(), author: Addressee })),
});

const Page = z.object({ url: z.string(), links: z.array(z.string()) });

const Told = z.object({
  identifier: z.string(),
  /** A quiet one was never announced: it is older than the service, or an import. Of a fetched one, that is still open. */
  state: z.literal(["announced", "quiet", "deleted", "fetched"]),
  /** Whether other servers may hold it as an object. */
  isFederated: z.boolean(),
  /** How often it has come back after a Delete. Servers refuse an id that was deleted. */
  returns: z.number(),
  fingerprint: z.optional(z.string()),
  /** As it was last mentioned to its links. */
  page: z.optional(Page),
  audience: z.optional(Audience),
  /** Those of its addressees, past and present. */
  inboxes: z.array(z.string()),
  /** Whether followers got it without its reply target, which an Update cannot add. */
  isUnthreaded: z.optional(z.boolean()),
  /** When its last Update was sent. */
  updated: z.optional(z.string()),
});

const News = z.object({
  identifier: z.string(),
  change: z.literal(["added", "edited", "removed"]),
  /** Of the status, so that a thread goes out in order. */
  instant: z.number(),
  /** A deletion that waits for the owner's word. */
  isHeld: z.optional(z.boolean()),
  /** For a status that the ledger knows nothing of. */
  before: z.optional(Page),
  since: z.number(),
  notBefore: z.optional(z.number()),
  /** What was decided, written down before any of it is done. */
  plan: z.optional(z.object({ told: Told, jobs: z.array(Job), isFinal: z.boolean() })),
});

export type Addressee = z.infer<typeof Addressee>;
export type Audience = z.infer<typeof Audience>;
/** A status's permalink, and the pages elsewhere that it links to. */
export type Page = z.infer<typeof Page>;
/** What others have been told of a status. */
export type Told = z.infer<typeof Told>;
/** A change that they have yet to be told of. */
export type News = z.infer<typeof News>;

export function keyOf(identifier: string): string {
  return hashOf(identifier).slice(0, 32);
}

export function neverTold(identifier: string): Told {
  return { identifier, state: "quiet", isFederated: false, returns: 0, inboxes: [] };
}

export class Ledger {
  readonly told: Records<Told>;
  readonly news: Records<News>;

  constructor(state: StateFolder) {
    this.told = new Records(state.folder("told"), Told);
    this.news = new Records(state.folder("news"), News);
  }

  /** With a damaged record, the status is not announced again, but its deletion is. */
  of(identifier: string): Told | undefined {
    return this.told.getOr(keyOf(identifier), log, { ...neverTold(identifier), isFederated: true });
  }

  newsOf(identifier: string): News | undefined {
    return this.news.getOr(keyOf(identifier), log, undefined);
  }

  /** A server that has fetched a status must hear of its deletion, even if it was never announced. */
  noteFetched(identifier: string): void {
    const told = this.of(identifier) ?? { ...neverTold(identifier), state: "fetched" as const };
    if (!told.isFederated) this.told.set(keyOf(identifier), { ...told, isFederated: true });
  }

  held(onDamage: (message: string) => void): [key: string, News][] {
    return [...this.news.entries(onDamage)].filter(([, { isHeld }]) => isHeld);
  }
}
