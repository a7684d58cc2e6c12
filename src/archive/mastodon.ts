import * as z from "zod/mini";
import { link, paragraphOf, words, type Link } from "../foreign/blocks";
import { linkableUrl } from "../foreign/link-markup";
import { wouldBeMisparsed } from "../foreign/needs-markdown";
import { htmlPassage, joinPassages, linksPassage, type Passage } from "../foreign/passage";
import { counted } from "../model/count";
import { percentDecoded } from "../model/links";
import { quoted } from "../model/problem";
import { SENSITIVE } from "../model/sensitive";
import { nameOf } from "../model/tree";
import { jsonRecords } from "./json-records";
import {
  ensureOneArchive,
  identify,
  lenient,
  lineOf,
  optionalText,
  parsed,
  timeOf,
  type Archive,
  type ForeignMedia,
  type ArchiveRecord,
  type Outcome,
  type ImportContext,
} from "./post";
import { textFieldsOf } from "./status-text";

const OUTBOX = "outbox.json";
const MEDIA = "media_attachments/";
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

function pollOf({ oneOf, anyOf }: z.infer<typeof Note>): Passage {
  const choices = (oneOf ?? anyOf ?? []).map(({ name, replies }) =>
    words(`${name}${replies ? ` (${counted(replies.totalItems, "vote", "votes")})` : ""}`),
  );
  return {
    plain: choices.map(({ text }) => `- ${text}`).join("\n"),
    needsMarkdown: choices.some((it) => wouldBeMisparsed([it])),
    blocks: () => [{ kind: "list", isLoose: false, items: choices.map((it) => paragraphOf([it])) }],
  };
}

/** `locate` returns the name in the container of a path that starts at `MEDIA`. */
function readActivity(value: unknown, locate: (path: string) => string, includeUnlisted: boolean): Outcome {
  const activity = parsed(Activity, value);
  if (activity.type === "Announce") return "boosted";
  if (activity.type !== "Create") return `of the type ${quoted(activity.type)}, which is no new post`;
  const marks = parsed(Visibility, activity.object);
  const whyNotPublic = reasonNotPublic([parsed(Visibility, value), marks]);
  const reason = POST_TYPES.test(marks.type ?? "")
    ? whyNotPublic
    : `of the unknown type ${quoted(marks.type ?? "")}`;
  if (reason && !(reason === UNLISTED && includeUnlisted)) {
    const identifier = marks.id && identify(marks.id, marks.id).identifier;
    return { reason, identifier, isUnlisted: reason === UNLISTED };
  }
  const note = parsed(Note, activity.object);

  const media: ForeignMedia[] = [];
  const remoteMedia: Link[] = [];
  for (const { url = "", name: description } of note.attachment ?? []) {
    const remote = url.includes(MEDIA) ? undefined : linkableUrl(url);
    const path = url.slice(Math.max(0, url.indexOf(MEDIA))).replace(/\?.*/s, "");
    if (remote) remoteMedia.push(link(remote, description));
    else media.push({ name: path && locate(percentDecoded(path)), description });
  }
  const html = note.content || (Object.values(note.contentMap ?? {})[0] ?? "");
  const content = htmlPassage(html, note.id);
  const { id, identifier } = identify(note.id, note.id);
  return {
    ...timeOf(note.published ?? activity.published),
    id: /\/statuses\/(\d{1,30})$/.exec(note.id)?.[1] ?? id,
    identifier,
    ...textFieldsOf(joinPassages(content, pollOf(note), linksPassage(remoteMedia))),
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

/**
 * Returns a function from an attachment's path to its file. Both have varying prefixes, so they are matched from
 * `MEDIA` on.
 */
function mediaLocator(names: readonly string[], folder: string): (path: string) => string {
  const byPath = new Map(
    names
      .filter((name) => name.startsWith(folder) && name.includes(MEDIA, folder.length))
      .map((name) => [name.slice(name.indexOf(MEDIA, folder.length)).normalize(), name]),
  );
  return (path) => byPath.get(path.normalize()) ?? folder + path;
}

async function* outboxRecords(reading: ImportContext, outbox: string): AsyncGenerator<ArchiveRecord> {
  const { container, findings, includeUnlisted } = reading;
  const locate = mediaLocator(container.names(), outbox.slice(0, -OUTBOX.length));
  const layout = { listKey: "orderedItems", fields: new Map<string, unknown>([["totalItems", undefined]]) };
  let count = 0;
  for (const { where, value } of jsonRecords(outbox, await container.readText(outbox), findings, layout)) {
    count++;
    yield { where, read: () => readActivity(value, locate, includeUnlisted) };
  }
  const total = Number(layout.fields.get("totalItems") ?? NaN);
  if (total >= 0) findings.addTotal(outbox, total, count);
}

export function mastodonArchive(reading: ImportContext): Archive | undefined {
  const outboxes = reading.container.names().filter((name) => nameOf(name).toLowerCase() === OUTBOX);
  ensureOneArchive(outboxes);
  const [outbox] = outboxes;
  return outbox ? { format: "a Mastodon archive", records: outboxRecords(reading, outbox) } : undefined;
}
