import * as z from "zod/mini";
import { linkBareUrls } from "../foreign/link-markup";
import { feedRecords, readEntryHtml, type FeedEntry } from "./feed-entry";
import { lenient, optionalText, parsed, type Archive } from "./post";

const Feed = z.object({ home_page_url: optionalText, feed_url: optionalText, items: z.array(z.unknown()) });
const Item = z.object({
  id: lenient(z.union([z.string(), z.number()])),
  url: optionalText,
  external_url: optionalText,
  title: optionalText,
  content_html: optionalText,
  content_text: optionalText,
  summary: optionalText,
  image: optionalText,
  date_published: optionalText,
  date_modified: optionalText,
  attachments: z.nullish(z.array(z.object({ url: optionalText, title: optionalText }))),
});

function readItem(site: string, value: unknown): FeedEntry {
  const item = parsed(Item, value);
  const attached = (item.attachments ?? []).map(({ url, title }) => ({ url, description: title }));
  const body = readEntryHtml(item.content_html ?? "", item.url ?? site);
  return {
    ...body,
    site,
    id: item.id?.toString(),
    url: item.url,
    time: item.date_published ?? item.date_modified,
    title: item.title,
    text: body.text || linkBareUrls(item.content_text || (body.summary ? "" : (item.summary ?? ""))),
    links: [{ url: item.external_url }, { url: item.image }, ...attached],
  };
}

export function jsonFeedArchive(file: string, content: string): Archive {
  const feed = parsed(Feed, JSON.parse(content));
  const site = feed.home_page_url ?? feed.feed_url ?? "";
  const idOf = (item: unknown): unknown => (item as { id?: unknown } | null)?.id;
  const records = feedRecords(`${file}, item`, feed.items, idOf, (item) => readItem(site, item));
  return { format: "a JSON Feed", records };
}
