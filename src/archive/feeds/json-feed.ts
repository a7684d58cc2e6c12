import * as z from "zod/mini";
import { textPassage } from "../../foreign/passage";
import { cleanText, withoutForbiddenCharacters } from "../../model/decode";
import type { Findings } from "../findings";
import { jsonRecords } from "../json-records";
import { feedRecords, readEntryHtml, type FeedEntry } from "./entry";
import { lenient, optionalText, parsed, type Archive } from "../post";

const Item = z.object({
  id: lenient(z.union([z.string(), z.number()])),
  url: optionalText,
  external_url: optionalText,
  title: optionalText,
  content_html: optionalText,
  content_text: optionalText,
  summary: optionalText,
  image: optionalText,
  date_published: z.optional(z.unknown()),
  date_modified: z.optional(z.unknown()),
  attachments: z.nullish(
    z.array(z.object({ url: optionalText, title: optionalText, mime_type: lenient(z.string()) })),
  ),
});

/** Stringifies a time of the wrong type, so that it appears in the error and no other field is used instead. */
function writtenTime(value: unknown): string | undefined {
  return typeof value === "string" ? value : JSON.stringify(value ?? undefined);
}

/** `clean` is applied to the text fields. */
export function jsonFeedEntry(site: string, value: unknown, clean: (text: string) => string): FeedEntry {
  const item = parsed(Item, value);
  const attached = (item.attachments ?? []).map(({ url, title, mime_type }) => ({
    url,
    description: title,
    mediaType: mime_type,
  }));
  const body = readEntryHtml(clean(item.content_html ?? ""), item.url ?? site);
  return {
    ...body,
    site,
    id: item.id?.toString(),
    url: item.url,
    time: writtenTime(item.date_published || item.date_modified),
    edited: writtenTime(item.date_modified),
    source: body.text.plain ? body.source : undefined,
    title: item.title && clean(item.title),
    text: body.text.plain
      ? body.text
      : textPassage(item.content_text || (body.summary ? "" : (item.summary ?? ""))),
    links: [{ url: item.external_url }, { url: item.image, mediaType: "image" }, ...attached],
  };
}

export function jsonFeedArchive(file: string, bytes: Buffer, findings: Findings): Archive {
  const fields = new Map<string, unknown>(
    ["home_page_url", "feed_url", "next_url"].map((key) => [key, undefined]),
  );
  const items = [...jsonRecords(file, bytes, findings, { listKey: "items", fields })].map(
    ({ value }) => value,
  );
  const [home, own, next] = [...fields.values()].map((value) => parsed(optionalText, value));
  const site = home ?? own ?? "";
  if (next) findings.cautions.add(`${file} is one page of a feed. Save ${next} and import it too.`);
  const records = feedRecords(`${file}, item`, items, {
    idOf: (item) => (item as { id?: unknown } | null)?.id,
    // Released identifiers were derived from text that kept the rest of a terminal escape sequence, so this must too.
    read: (item) => jsonFeedEntry(site, item, withoutForbiddenCharacters),
    refine: (item, entry) =>
      JSON.stringify(item).includes("\\u001b") ? jsonFeedEntry(site, item, cleanText) : entry,
  });
  return { format: "a JSON Feed", records };
}
