import { localDateTime } from "../../model/time";
import { valueOf, type Item, type Photo, type Properties } from "./api";
import { data } from "./page";
import { shortLabel, wordsIn } from "./summary";

export const TEXT_FIELDS = ["content", "category", "name", "summary", "in-reply-to", "published"] as const;

export interface Picture {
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
  fields: Record<(typeof TEXT_FIELDS)[number], string>;
  isMarkdown: boolean;
  isDraft: boolean;
  pictures: Picture[];
  /** The texts and the pictures that have been sent under `key`, and may have arrived. */
  sent?: { texts: string[]; pictures: string[] };
  editing?: Editing;
  /** An excerpt of what Reply was pressed on. */
  replyTarget?: { url: string; label: string };
}

/** The status that is being edited, and how its form started. */
export interface Editing {
  url: string;
  /** What the edit is made from. A sheet that an older page stored has none. */
  revision?: string;
  isPublished: boolean;
  start: Properties;
  otherCategories: string[];
  /** The status's photos and an excerpt of it, at `revision`. */
  photos?: Photo[];
  label?: string;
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

export function propertiesOf({ fields, isMarkdown, isDraft, pictures, editing }: Sheet): Properties {
  const properties: Properties = {};
  for (const name of TEXT_FIELDS) properties[name] = fields[name].trim() ? [fields[name]] : [];
  return {
    ...properties,
    category: fields.category.trim() ? [fields.category, ...(editing?.otherCategories ?? [])] : [],
    published: fields.published ? [onThisClock(new Date(fields.published).getTime())] : [],
    photo: pictures.map(({ url = "", alt }) => ({ value: url, alt })),
    "post-status": [isDraft ? "draft" : "published"],
    "mp-markup": [isMarkdown ? "markdown" : "plain"],
  };
}

export function changes(from: Properties, to: Properties): Properties {
  return Object.fromEntries(
    Object.entries(to).filter(([name, values]) => JSON.stringify(values) !== JSON.stringify(from[name])),
  );
}

/** Whether throwing it away would cost the owner anything. */
export function hasUnsentWork(sheet: Sheet): boolean {
  if (sheet.editing) return Object.keys(changes(sheet.editing.start, propertiesOf(sheet))).length > 0;
  return sheet.pictures.length > 0 || TEXT_FIELDS.some((name) => sheet.fields[name].trim() !== "");
}

/** What it answers: an excerpt if one is known, or else the address. Empty if it is no reply. */
export function replyLabelOf({ fields, replyTarget }: Sheet): string {
  const url = fields["in-reply-to"].trim();
  return (replyTarget?.url === url && replyTarget.label) || url;
}

export function editingOf(
  { properties, "status-git": { draft, revision } }: Item,
  start: Properties,
): Editing {
  const otherCategories = (properties.category ?? []).slice(1).map(valueOf);
  return {
    url: valueOf(properties.url?.[0]),
    revision,
    isPublished: !draft,
    start,
    otherCategories,
    photos: properties.photo,
    label: shortLabel(wordsIn(properties)),
  };
}

export function sheetOf(item: Item): Sheet {
  const { properties } = item;
  const { markup, draft, hasChosenTime, previews } = item["status-git"];
  const sheet = { ...emptySheet(), isMarkdown: markup === "markdown", isDraft: draft === "kept" };
  for (const name of TEXT_FIELDS) sheet.fields[name] = valueOf(properties[name]?.[0]);
  // A draft with no time of its own gets one when it is published.
  sheet.fields.published =
    draft === "kept" && !hasChosenTime ? "" : onThisClock(Date.parse(sheet.fields.published)).slice(0, 16);
  sheet.pictures = (properties.photo ?? []).map((photo) => ({
    url: valueOf(photo),
    preview: previews[valueOf(photo)],
    alt: typeof photo === "object" ? photo.alt : "",
  }));
  return { ...sheet, editing: editingOf(item, propertiesOf({ ...sheet, editing: editingOf(item, {}) })) };
}
