// Version 1 kept each record as a JSON file, in a folder for each kind. The file of `account save` has the same records.
import * as z from "zod/mini";
import { isWebAddress } from "../../../model/links";
import { StrangerResponse } from "../../../model/response";

const strings = z.array(z.string());
const optionalString = z.optional(z.string());
const address = z.string().check(z.refine(isWebAddress));

const Addressee = z.object({ name: z.string(), id: z.string(), url: z.string(), inbox: z.string() });
const Page = z.object({ url: z.string(), links: strings });

const Told = z.object({
  identifier: z.string(),
  /** A fetched status was read by another server before anything was decided about announcing it. */
  state: z.literal(["announced", "quiet", "deleted", "fetched"]),
  isFederated: z.boolean(),
  returns: z.number(),
  fingerprint: optionalString,
  page: z.optional(Page),
  audience: z.optional(
    z.object({
      addressees: z.array(Addressee),
      answered: z.optional(z.object({ written: z.string(), id: z.string(), author: Addressee })),
    }),
  ),
  inboxes: strings,
  isUnthreaded: z.optional(z.boolean()),
  updated: optionalString,
  sentFrom: optionalString,
});

const Job = z.object({
  kind: z.literal(["activity", "webmention", "verification", "recheck"]),
  body: z.string(),
  targets: strings,
  subject: z.string(),
  supersedes: z.optional(z.boolean()),
  created: z.int(),
  /** Keys sort as their jobs were made. */
  key: z.string(),
});

/** By the name of their folder. */
export const SCHEMAS = {
  access: z.object({
    kind: z.literal(["browser", "token", "pairing", "code"]),
    name: z.string(),
    scopes: strings,
    created: z.string(),
    expires: z.optional(z.int()),
    clientId: optionalString,
    redirectUri: optionalString,
    codeChallenge: optionalString,
  }),
  attempts: z.object({ uuid: z.string() }),
  uploads: z.object({
    extension: z.string(),
    versions: z.array(
      z.object({ width: z.number(), height: z.number(), extension: z.literal(["webp", "jpg"]) }),
    ),
  }),
  key: z.object({ privateKey: z.string() }),
  profile: z.object({ fingerprint: optionalString, aliases: z.record(z.string(), z.string()) }),
  move: z.object({ movedTo: z.string() }),
  followers: z.object({ account: address, handle: z.string(), inbox: address, follow: optionalString }),
  told: Told,
  news: z.object({
    identifier: z.string(),
    change: z.literal(["added", "edited", "removed"]),
    instant: z.number(),
    isHeld: z.optional(z.boolean()),
    before: z.optional(Page),
    since: z.number(),
    /** What was decided, and may not have been carried out. */
    plan: z.optional(z.object({ told: Told, jobs: z.array(Job), isFinal: z.boolean() })),
  }),
  queue: Job,
  rules: z.object({ who: z.string(), verdict: z.literal(["trust", "block"]) }),
  responses: z.extend(StrangerResponse, { isPublic: z.boolean(), isOnlyForOwner: z.optional(z.boolean()) }),
  rejected: z.object({ said: z.string() }),
  unreachable: z.object({ since: z.int() }),
};

export type Kind = keyof typeof SCHEMAS;
export type RecordOf<Name extends Kind> = z.infer<(typeof SCHEMAS)[Name]>;

/** The kinds that `account save` holds: what cannot be made again. */
export const ACCOUNT_KINDS = ["key", "profile", "move", "followers", "told", "rules", "responses"] as const;
export type AccountRecords = { [Name in (typeof ACCOUNT_KINDS)[number]]: Record<string, RecordOf<Name>> };
