import { localDateTime } from "../../../model/time";
import { isPrivate, VISIBILITIES, type Visibility } from "../../../model/visibility";
import type { OwnPost, Properties, Value } from "../../../service/wire/own-posts";
import { data } from "../page";
import { mediaIn, valueOf, type Medium } from "./properties";
import { shortLabel, wordsIn } from "./summary";

export const TEXT_FIELDS = ["content", "category", "name", "summary", "in-reply-to", "published"] as const;

export type TextField = (typeof TEXT_FIELDS)[number];

/** Any attachment. Stored sheets have always called them pictures. */
export interface Picture {
  /** Absent for a photo. */
  kind?: Medium;
  /** Of a file that is kept in this browser. */
  key?: string;
  /** Of the file that was picked, for the server to name it by if it refuses it. */
  fileName?: string;
  /** Once it is uploaded, or in the status. */
  url?: string;
  uploaded?: number;
  preview?: string;
  alt: string;
}

/** All that is on the form. */
export interface Sheet {
  /** Names it in the browser's storage. */
  id: string;
  /** When and by which tab it was last stored, and a stamp that is new each time. */
  saved?: { at: number; tab: string; stamp: string };
  /** Makes the server take a post once, however often it is sent. */
  key: string;
  fields: Record<TextField, string>;
  isMarkdown: boolean;
  isDraft: boolean;
  /** Absent until it is chosen or taken over. The service then refuses an answer to a private message. */
  visibility?: Visibility;
  pictures: Picture[];
  /** The texts and the pictures that have been sent under `key`, and may have arrived. */
  sent?: { texts: string[]; pictures: string[] };
  editing?: Editing;
  replyTarget?: ReplyTarget;
  /** Since when it waits in the outbox, or why it has come back from there. */
  queuedAt?: number;
  failure?: string;
  /** Its place in the outbox, which it takes again after an edit. */
  firstQueuedAt?: number;
}

/** What Reply was pressed on. */
export interface ReplyTarget {
  url: string;
  /** An excerpt. Any script of the site can read a sheet, so of a private post this is only its author. */
  label: string;
  /** An answer to a private post is no more widely visible than this. */
  visibility?: Visibility;
  /** The handles of those whom a private answer reaches unnamed. */
  to?: string[];
  /** What was put on the form for the owner, and is not their work until they change it. */
  takenOver?: Partial<Sheet["fields"]>;
}

/** The status that is being edited, and how its form started. */
export interface Editing {
  url: string;
  /** What the edit is made from. A sheet that an older page stored has none. */
  revision?: string;
  isPublished: boolean;
  start: Properties;
  otherCategories: string[];
  /** The status's attachments and an excerpt of it, at `revision`. */
  photos?: Value[];
  /** An older page showed no video or audio, so its edit must not remove any. */
  listsAllMedia?: boolean;
  label?: string;
  /** The handles of those whom a private post has reached. */
  to?: string[];
}

/** `crypto.randomUUID` is missing from a page that is not served over https. */
export function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

function onThisClock(instant: number): string {
  return localDateTime(instant, -new Date(instant).getTimezoneOffset());
}

export function emptySheet(): Sheet {
  const fields = Object.fromEntries(TEXT_FIELDS.map((name) => [name, ""])) as Sheet["fields"];
  return {
    id: newKey(),
    key: newKey(),
    fields,
    isMarkdown: data.markup === "markdown",
    isDraft: false,
    pictures: [],
  };
}

export function propertiesOf({
  fields,
  isMarkdown,
  isDraft,
  visibility,
  pictures,
  editing,
}: Sheet): Properties {
  const properties: Properties = {};
  for (const name of TEXT_FIELDS) properties[name] = fields[name].trim() ? [fields[name]] : [];
  for (const medium of ["photo", "video", "audio"]) {
    const attached = pictures.filter(({ kind = "photo" }) => kind === medium);
    if (medium === "photo" || attached.length > 0 || editing?.listsAllMedia)
      properties[medium] = attached.map(({ url = "", alt }) => ({ value: url, alt }));
  }
  const hasTopic = fields.category.trim() !== "" && !isPrivate(visibility);
  return {
    ...properties,
    ...(visibility && { visibility: [visibility] }),
    category: hasTopic ? [fields.category, ...(editing?.otherCategories ?? [])] : [],
    published: fields.published ? [onThisClock(new Date(fields.published).getTime())] : [],
    "post-status": [isDraft ? "draft" : "published"],
    "mp-markup": [isMarkdown ? "markdown" : "plain"],
  };
}

export function visibilityOf({ properties }: OwnPost): Visibility {
  const name = valueOf(properties.visibility?.[0]).replace("private", "direct");
  return VISIBILITIES.find((it) => it === name) ?? "public";
}

/** The fields in which the owner has written, leaving out what a reply has taken over. */
export function ownFieldsOf({ fields, replyTarget }: Sheet): Sheet["fields"] {
  const own = { ...fields };
  if (own["in-reply-to"] === replyTarget?.url) own["in-reply-to"] = "";
  for (const name of TEXT_FIELDS)
    if (own[name].trim() === replyTarget?.takenOver?.[name]?.trim()) own[name] = "";
  return own;
}

export function changes(from: Properties, to: Properties): Properties {
  return Object.fromEntries(
    Object.entries(to).filter(([name, values]) => JSON.stringify(values) !== JSON.stringify(from[name])),
  );
}

/** Whether throwing it away would cost the owner anything. */
export function hasUnsentWork(sheet: Sheet): boolean {
  if (sheet.editing) return Object.keys(changes(sheet.editing.start, propertiesOf(sheet))).length > 0;
  return sheet.pictures.length > 0 || Object.values(ownFieldsOf(sheet)).some((it) => it.trim() !== "");
}

/** What it answers: an excerpt if one is known, or else the address. Empty if it is no reply. */
export function replyLabelOf({ fields, replyTarget }: Sheet): string {
  const url = fields["in-reply-to"].trim();
  return (replyTarget?.url === url && replyTarget.label) || url;
}

export function editingOf(
  { properties, "status-git": { draft, revision, to } }: OwnPost,
  start: Properties,
): Editing {
  const otherCategories = (properties.category ?? []).slice(1).map(valueOf);
  return {
    url: valueOf(properties.url?.[0]),
    revision,
    isPublished: !draft,
    start,
    otherCategories,
    photos: mediaIn(properties).map(({ url, alt }) => ({ value: url, alt })),
    listsAllMedia: true,
    to,
    label: shortLabel(wordsIn(properties)),
  };
}

export function sheetOf(item: OwnPost): Sheet {
  const { properties } = item;
  const { markup, draft, hasChosenTime, previews } = item["status-git"];
  const sheet = {
    ...emptySheet(),
    isMarkdown: markup === "markdown",
    isDraft: draft === "kept",
    visibility: visibilityOf(item),
  };
  for (const name of TEXT_FIELDS) sheet.fields[name] = valueOf(properties[name]?.[0]);
  // A draft with no time of its own gets one when it is published.
  sheet.fields.published =
    draft === "kept" && !hasChosenTime ? "" : onThisClock(Date.parse(sheet.fields.published)).slice(0, 16);
  sheet.pictures = mediaIn(properties).map((it) => ({ ...it, preview: previews[it.url] }));
  return { ...sheet, editing: editingOf(item, propertiesOf({ ...sheet, editing: editingOf(item, {}) })) };
}
