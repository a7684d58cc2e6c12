import * as z from "zod/mini";
import { htmlToMarkup } from "../foreign/html-to-markup";
import { linkableUrl, linkMarkup } from "../foreign/link-markup";
import { counted } from "../model/count";
import { percentDecoded } from "../model/links";
import { quoted } from "../model/problem";
import type { Container } from "./container";
import { jsonRecords } from "./json-records";
import {
  ensureOneArchive,
  identify,
  lenient,
  lineOf,
  optionalText,
  paragraphs,
  parsed,
  recordsOf,
  SENSITIVE,
  timeOf,
  type Archive,
  type ForeignMedia,
  type ForeignPost,
} from "./post";

const OUTBOX = "outbox.json";
const MEDIA = "media_attachments/";
const PUBLIC = /^(?:https:\/\/www\.w3\.org\/ns\/activitystreams#|as:)?Public$/;

const Audience = lenient(z.union([z.string(), z.array(z.unknown())]));
const Addressed = z.object({ to: Audience, cc: Audience });
const Activity = z.object({ type: z.string(), published: optionalText, object: z.unknown() });
const Choices = lenient(
  z.array(z.object({ name: z.string(), replies: lenient(z.object({ totalItems: z.number() })) })),
);
const Note = z.object({
  id: z.string(),
  published: optionalText,
  name: optionalText,
  summary: optionalText,
  sensitive: lenient(z.boolean()),
  localOnly: lenient(z.boolean()),
  inReplyTo: optionalText,
  content: z.nullish(z.string()),
  contentMap: lenient(z.record(z.string(), z.string())),
  attachment: z.nullish(z.array(z.object({ url: optionalText, name: optionalText }))),
  oneOf: Choices,
  anyOf: Choices,
});

/** Why a post is not for everyone to read, if so. Whatever is in doubt counts as private. */
function secrecyOf(activity: unknown, note: unknown, takesUnlisted: boolean): string | undefined {
  const own = parsed(Addressed, note);
  const { to, cc } = (own.to ?? own.cc) === undefined ? parsed(Addressed, activity) : own;
  const isPublic = (audience: unknown): boolean =>
    [audience].flat().some((it) => typeof it === "string" && PUBLIC.test(it));
  if (isPublic(to)) return undefined;
  if (isPublic(cc)) return takesUnlisted ? undefined : "unlisted (--unlisted takes these)";
  return "followers-only or direct";
}

function pollOf({ oneOf, anyOf }: z.infer<typeof Note>): string | undefined {
  return (oneOf ?? anyOf)
    ?.map(
      ({ name, replies }) =>
        `- ${name}${replies ? ` (${counted(replies.totalItems, "vote", "votes")})` : ""}`,
    )
    .join("\n");
}

function readActivity(value: unknown, folder: string, takesUnlisted: boolean): ForeignPost | string {
  const activity = parsed(Activity, value);
  if (activity.type !== "Create")
    return activity.type === "Announce"
      ? "boosted"
      : `of the type ${quoted(activity.type)}, which is no post`;
  const secrecy = secrecyOf(value, activity.object, takesUnlisted);
  if (secrecy) return secrecy;
  const note = parsed(Note, activity.object);
  if (note.localOnly) return "local-only";

  const media: ForeignMedia[] = [];
  const remoteMedia: string[] = [];
  for (const { url = "", name: description } of note.attachment ?? []) {
    const remote = url.includes(MEDIA) ? undefined : linkableUrl(url);
    const path = url.slice(Math.max(0, url.indexOf(MEDIA))).replace(/\?.*/s, "");
    if (remote) remoteMedia.push(linkMarkup(remote, description));
    else media.push({ name: folder + percentDecoded(path), description });
  }
  const html = note.content || (Object.values(note.contentMap ?? {})[0] ?? "");
  const { id, identifier } = identify(note.id, note.id);
  return {
    ...timeOf(note.published ?? activity.published),
    id: /\/statuses\/(\d{1,30})$/.exec(note.id)?.[1] ?? id,
    identifier,
    text: paragraphs(htmlToMarkup(html, note.id), pollOf(note), remoteMedia.join("\n")),
    title: lineOf(note.name),
    summary: note.summary?.trim() || (note.sensitive ? SENSITIVE : undefined),
    replyTo: linkableUrl(note.inReplyTo),
    media,
  };
}

export async function mastodonArchive(
  container: Container,
  takesUnlisted: boolean,
): Promise<Archive | undefined> {
  const outboxes = container.names().filter((name) => /^(?:[^/]+\/){0,2}outbox\.json$/.test(name));
  ensureOneArchive(outboxes);
  const [outbox] = outboxes;
  if (!outbox) return undefined;
  const folder = outbox.slice(0, -OUTBOX.length);
  const texts = jsonRecords(await container.readText(outbox), "orderedItems");
  return {
    format: "a Mastodon archive",
    records: recordsOf(outbox, texts, (value) => readActivity(value, folder, takesUnlisted)),
  };
}
