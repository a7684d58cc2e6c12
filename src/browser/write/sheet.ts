import { localDateTime } from "../../model/time";
import { valueOf, type Item, type Properties } from "./api";
import { data } from "./page";

export const TEXT_FIELDS = ["content", "category", "name", "summary", "in-reply-to", "published"] as const;

export interface Picture {
  /** Of a file that is kept in this browser. */
  key?: string;
  /** Once it is uploaded, or in the status. */
  url?: string;
  uploaded?: number;
  preview?: string;
  alt: string;
}

/** All that is on the form. */
export interface Sheet {
  /** Makes the server take a post once, however often it is sent. */
  key: string;
  fields: Record<(typeof TEXT_FIELDS)[number], string>;
  isMarkdown: boolean;
  isDraft: boolean;
  pictures: Picture[];
  /** What was sent when no answer came. */
  unanswered?: Properties;
  /** The status that is being edited, and how its form started. */
  editing?: { url: string; isPublished: boolean; start: Properties; otherCategories: string[] };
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
  return { key: newKey(), fields, isMarkdown: data.markup === "markdown", isDraft: false, pictures: [] };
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

export function sheetOf({ properties, "status-git": { markup, draft, previews } }: Item): Sheet {
  const sheet = { ...emptySheet(), isMarkdown: markup === "markdown", isDraft: draft === "kept" };
  for (const name of TEXT_FIELDS) sheet.fields[name] = valueOf(properties[name]?.[0]);
  // A draft that is only kept gets its time when it is published.
  sheet.fields.published =
    draft === "kept" ? "" : onThisClock(Date.parse(sheet.fields.published)).slice(0, 16);
  sheet.pictures = (properties.photo ?? []).map((photo) => ({
    url: valueOf(photo),
    preview: previews[valueOf(photo)],
    alt: typeof photo === "object" ? photo.alt : "",
  }));
  const editing = {
    url: valueOf(properties.url?.[0]),
    isPublished: !draft,
    start: {},
    otherCategories: (properties.category ?? []).slice(1).map(valueOf),
  };
  return { ...sheet, editing: { ...editing, start: propertiesOf({ ...sheet, editing }) } };
}
