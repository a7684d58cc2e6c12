import * as z from "zod/mini";
import { htmlToMarkup } from "../foreign/html-to-markup";
import { linkBareUrls } from "../foreign/link-markup";
import { feedPost } from "./feed-entry";
import { lenient, optionalText, parsed, type Archive, type ForeignPost } from "./post";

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

function readItem(site: string, value: unknown): ForeignPost {
  const item = parsed(Item, value);
  const attached = (item.attachments ?? []).map(({ url, title }) => ({ url, description: title }));
  return feedPost({
    site,
    id: item.id?.toString(),
    url: item.url,
    time: item.date_published ?? item.date_modified,
    title: item.title,
    text:
      htmlToMarkup(item.content_html ?? "", item.url ?? site) ||
      linkBareUrls(item.content_text || (item.summary ?? "")),
    links: [{ url: item.external_url }, { url: item.image }, ...attached],
  });
}

export function jsonFeedArchive(file: string, content: string): Archive {
  const feed = parsed(Feed, JSON.parse(content));
  const site = feed.home_page_url ?? feed.feed_url ?? "";
  const records = feed.items.map((item, index) => ({
    where: `${file}, item ${index + 1}`,
    read: () => readItem(site, item),
  }));
  return { format: "a JSON Feed", records };
}
