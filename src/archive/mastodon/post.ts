import * as z from "zod/mini";
import { link, paragraphOf, words, type Link } from "../../foreign/blocks";
import { labelBareLinks, linkableUrl } from "../../foreign/link-markup";
import { wouldBeMisparsed } from "../../foreign/needs-markdown";
import { htmlPassage, joinPassages, linksPassage, type Passage } from "../../foreign/passage";
import { counted } from "../../model/count";
import { percentDecoded } from "../../model/links";
import { quoted } from "../../model/problem";
import { SENSITIVE } from "../../model/sensitive";
import {
  identify,
  lenient,
  lineOf,
  optionalText,
  parsed,
  timeOf,
  type ForeignMedia,
  type LinkedPost,
  type Outcome,
  type ImportContext,
} from "../post";
import { textFieldsOf, writtenText } from "../status-text";
import { languageOf } from "./language";
import { relinkedPassage } from "./links";
import type { OwnPost, OwnPosts } from "./own-posts";

export const MEDIA = "media_attachments/";
const PUBLIC = /^(?:https:\/\/www\.w3\.org\/ns\/activitystreams#|as:)?Public$/;

const POST_TYPES = /^(?:Note|Question|Article|Page)$/;
const UNLISTED = "unlisted (--unlisted takes these)";
/** Glitch-soc treats a post that ends with an eye emoji as local-only. */
const ENDS_WITH_EYE = /(?:^|\s)👁\uFE0F?$/u;

const anything = z.optional(z.unknown());
/** The fields that determine a post's visibility, in Mastodon and its forks. */
const Visibility = z.object({
  id: optionalText,
  type: optionalText,
  to: anything,
  cc: anything,
  visibility: anything,
  localOnly: anything,
  local_only: anything,
  directMessage: anything,
});
type Visibility = z.infer<typeof Visibility>;
const Activity = z.object({ type: z.string(), published: optionalText, object: anything });
const Choices = lenient(
  z.array(z.object({ name: z.string(), replies: lenient(z.object({ totalItems: z.number() })) })),
);
const Note = z.object({
  id: z.string(),
  url: optionalText,
  published: optionalText,
  name: optionalText,
  summary: optionalText,
  sensitive: lenient(z.boolean()),
  inReplyTo: optionalText,
  content: z.nullish(z.string()),
  contentMap: lenient(z.record(z.string(), z.string())),
  attachment: z.nullish(z.array(z.object({ url: optionalText, name: optionalText }))),
  oneOf: Choices,
  anyOf: Choices,
});
type Note = z.infer<typeof Note>;

function addressesPublic(audience: unknown): boolean {
  return [audience].flat().some((it) => typeof it === "string" && PUBLIC.test(it));
}

/** Returns why a post is not public, if so. Both the activity and its note must say that it is. */
function reasonNotPublic(both: readonly Visibility[]): string | undefined {
  if (both.some((it) => it.localOnly || it.local_only)) return "local-only";
  const addressed = both.filter(({ to, cc }) => (to ?? cc ?? undefined) !== undefined);
  const isOpen = addressed.length > 0 && addressed.every(({ to, cc }) => [to, cc].some(addressesPublic));
  if (!isOpen || both.some((it) => it.directMessage)) return "followers-only or direct";
  const visibilities = both.map(({ visibility }) => visibility ?? "public");
  if (visibilities.some((it) => it !== "public" && it !== "unlisted"))
    return "of a visibility other than public";
  return visibilities.includes("unlisted") || addressed.some(({ to }) => !addressesPublic(to))
    ? UNLISTED
    : undefined;
}

function pollOf({ oneOf, anyOf }: Note): Passage {
  const choices = (oneOf ?? anyOf ?? []).map(({ name, replies }) =>
    words(`${name}${replies ? ` (${counted(replies.totalItems, "vote", "votes")})` : ""}`),
  );
  return {
    plain: choices.map(({ text }) => `- ${text}`).join("\n"),
    needsMarkdown: choices.some((it) => wouldBeMisparsed([it])),
    blocks: () => [{ kind: "list", isLoose: false, items: choices.map((it) => paragraphOf([it])) }],
  };
}

export interface OutboxContext {
  reading: ImportContext;
  /** Returns the name in the container of a path that starts at `MEDIA`. */
  locate: (path: string) => string;
  ownPosts: OwnPosts;
}

/** Returns why the post of a Create is not imported by default, if so. */
function reasonToWithhold(activity: unknown, marks: Visibility): string | undefined {
  const whyNotPublic = reasonNotPublic([parsed(Visibility, activity), marks]);
  return POST_TYPES.test(marks.type ?? "") ? whyNotPublic : `of the unknown type ${quoted(marks.type ?? "")}`;
}

function isTaken(reason: string | undefined, { includeUnlisted }: ImportContext): boolean {
  return !reason || (reason === UNLISTED && includeUnlisted);
}

function identityOf(note: Note, published: string | undefined): LinkedPost["status"] {
  const { id, identifier } = identify(note.id, note.id);
  return {
    ...timeOf(note.published ?? published),
    id: /\/statuses\/(\d{1,30})$/.exec(note.id)?.[1] ?? id,
    identifier,
  };
}

function addressesOf({ id, url }: Note): string[] {
  return url ? [id, url] : [id];
}

function htmlOf({ content, contentMap }: Note): string {
  return content || (Object.values(contentMap ?? {})[0] ?? "");
}

function attachmentsOf(
  note: Note,
  { locate }: OutboxContext,
): { media: ForeignMedia[]; remoteMedia: Link[] } {
  const media: ForeignMedia[] = [];
  const remoteMedia: Link[] = [];
  for (const { url = "", name: description } of note.attachment ?? []) {
    const remote = url.includes(MEDIA) ? undefined : linkableUrl(url);
    const path = url.slice(Math.max(0, url.indexOf(MEDIA))).replace(/\?.*/s, "");
    if (remote) remoteMedia.push(link(remote, description));
    else media.push({ name: path && locate(percentDecoded(path)), description });
  }
  return { media, remoteMedia };
}

/** Reads only what a link to the post needs. A bad record is reported when its turn comes. */
export function ownPostOf(value: unknown, context: OutboxContext): OwnPost | undefined {
  try {
    const activity = parsed(Activity, value);
    if (activity.type !== "Create") return undefined;
    const [note, { reading }] = [parsed(Note, activity.object), context];
    const { media, remoteMedia } = attachmentsOf(note, context);
    const hasContent =
      Boolean(htmlOf(note) || note.summary || note.sensitive || remoteMedia.length) ||
      media.some(({ name, description }) => description || reading.container.sizeOf(name));
    const isImported =
      hasContent && isTaken(reasonToWithhold(value, parsed(Visibility, activity.object)), reading);
    return { addresses: addressesOf(note), status: identityOf(note, activity.published), isImported };
  } catch {
    return undefined;
  }
}

export function readActivity(value: unknown, context: OutboxContext): Outcome {
  const { reading, ownPosts } = context;
  const activity = parsed(Activity, value);
  if (activity.type === "Announce") return "boosted";
  if (activity.type !== "Create") return `of the type ${quoted(activity.type)}, which is no new post`;
  const marks = parsed(Visibility, activity.object);
  const reason = reasonToWithhold(value, marks);
  if (reason && !isTaken(reason, reading)) {
    const identifier = marks.id && identify(marks.id, marks.id).identifier;
    return { reason, identifier, isUnlisted: reason === UNLISTED };
  }
  const note = parsed(Note, activity.object);
  const [html, { media, remoteMedia }] = [htmlOf(note), attachmentsOf(note, context)];
  const whole = (content: Passage): ReturnType<typeof textFieldsOf> =>
    textFieldsOf(joinPassages(content, pollOf(note), linksPassage(remoteMedia)));
  const content = relinkedPassage(html, note.id, (address) =>
    ownPosts.permalinkOf(address, addressesOf(note)),
  );
  return {
    ...identityOf(note, activity.published),
    ...whole(content),
    // As earlier releases wrote it, and as it is written while the site's address is not known.
    formerTexts: () => [
      writtenText(whole(htmlPassage(html, note.id))),
      writtenText(whole(relinkedPassage(html, note.id, () => undefined)), labelBareLinks),
    ],
    language: languageOf(html, note.contentMap, reading.destination?.language ?? "en"),
    title: lineOf(note.name),
    summary: note.summary?.trim() || (note.sensitive ? SENSITIVE : undefined),
    replyTo: linkableUrl(note.inReplyTo),
    visibility: reason === UNLISTED ? "unlisted" : undefined,
    media,
    doubt: ENDS_WITH_EYE.test(content.plain)
      ? "they end with 👁, which on Glitch servers means local-only"
      : undefined,
  };
}
