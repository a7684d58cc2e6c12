// Turns an entry into what a post says. Everything is cleaned and bounded here, before it is stored.
import { ownTitleOf, readEntryHtml, type FeedEntry } from "../../../archive/feeds/entry";
import { cleanHtml } from "../../../foreign/clean-html";
import { htmlToLine } from "../../../foreign/html-to-markup";
import { isWebAddress, LINK_MARKUP } from "../../../model/links";
import { extensionOf, MEDIA_TYPES } from "../../../model/media";
import { parseUrl } from "../../../model/parse-url";
import { canonicalLanguage } from "../../../model/words";
import { escapeHtml } from "../../../render/text/html";
import { sanitizeLine } from "../../core/responses/sanitize";
import type { Person } from "../../store/actors";
import type { AccountProfile, PostAttachment, PostContent } from "../../wire/posts";
import type { Feed, Item } from "./feed";

const MAX_ATTACHMENTS = 20;
const MAX_LENGTH = { url: 2000, warning: 500, description: 1500, title: 300 };
/** Our own feeds put this before a reply, in the site's language. */
const REPLY_LINE = /^<p>[^<]{1,60}<a href="[^"]*">[a-z]+:[^\s<]*<\/a><\/p>(?=<)/;

export function webAddress(written: string | undefined, base: string): string | undefined {
  const url = written ? parseUrl(written, base)?.href : undefined;
  return url && url.length <= MAX_LENGTH.url && isWebAddress(url) ? url : undefined;
}

function linkTo(url: string, label = url): string {
  return `<a href="${escapeHtml(url)}">${escapeHtml(label)}</a>`;
}

function markupToHtml(markup: string): string {
  // Splitting gives a run of text, and then a link's address and label, in turn.
  const parts = markup.split(LINK_MARKUP);
  const html = parts.map((part = "", index) =>
    index % 3 === 0 ? escapeHtml(part) : index % 3 === 1 ? linkTo(part, parts[index + 1]) : "",
  );
  return `<p>${html
    .join("")
    .replace(/\n{2,}/g, "</p><p>")
    .replaceAll("\n", "<br>")}</p>`;
}

function attachmentOf(link: FeedEntry["links"][number], base: string): PostAttachment | undefined {
  const url = webAddress(link.url, base);
  if (!url) return undefined;
  const byName = MEDIA_TYPES.get(extensionOf(new URL(url).pathname));
  const types = [link.mediaType?.toLowerCase() ?? "", byName ?? ""];
  const kind = types
    .map((type) => (["image", "video", "audio"] as const).find((it) => type.startsWith(it)))
    .find(Boolean);
  const mediaType = types.find((type) => /^[\w.+-]{1,50}\/[\w.+-]{1,50}$/.test(type));
  const description = sanitizeLine(link.description ?? "", MAX_LENGTH.description) || undefined;
  return { kind: kind ?? "file", url, mediaType, description };
}

/** The line would hide the content warning that follows it. */
function withoutReplyLine(entry: FeedEntry): FeedEntry {
  const { source, replyTo } = entry;
  const [line] = REPLY_LINE.exec(source?.html ?? "") ?? [];
  if (!source || !line || entry.summary || !replyTo) return entry;
  return { ...entry, ...readEntryHtml(source.html.slice(line.length), source.base), replyTo };
}

/** `url` is the entry's own page. */
export function contentOf(read: ReturnType<Item["read"]>, url: string, { isStatusSite }: Feed): PostContent {
  const entry = isStatusSite ? withoutReplyLine(read) : read;
  const base = webAddress(entry.source?.base, url) ?? url;
  const { html, images } = cleanHtml(entry.source?.html ?? markupToHtml(entry.text.plain), base);
  // A status's inline pictures are smaller versions of its enclosures.
  const inline = isStatusSite && entry.links.some((it) => it.url) ? [] : images;
  const [attachments, pages] = [new Map<string, PostAttachment>(), new Set<string>()];
  for (const link of [...entry.links, ...inline.map((it) => ({ ...it, mediaType: "image" }))]) {
    const found = attachmentOf(link, url);
    if (!found || attachments.size + pages.size >= MAX_ATTACHMENTS) continue;
    if (found.kind === "file" && !found.mediaType) pages.add(found.url);
    else if (!attachments.get(found.url)?.description) attachments.set(found.url, found);
  }
  const links = [...pages].filter((page) => page !== url).map((page) => `<p>${linkTo(page)}</p>`);
  const summary = sanitizeLine(entry.summary ?? "", MAX_LENGTH.warning) || undefined;
  return {
    visibility: "public",
    html: html.replace(/<p>\s*<\/p>/g, "") + cleanHtml(links.join("")).html,
    title: sanitizeLine(ownTitleOf(entry) ?? "", MAX_LENGTH.title) || undefined,
    summary,
    isSensitive: summary ? true : undefined,
    language: canonicalLanguage(read.language?.slice(0, 35) ?? ""),
    attachments: attachments.size > 0 ? [...attachments.values()] : undefined,
  };
}

/** Its handle is its own host, which is the one thing that a feed cannot make up. */
export function describeFeed(account: string, feed: Feed): [Person, AccountProfile] {
  const handle = new URL(account).host;
  const description = sanitizeLine(
    htmlToLine(feed.description?.slice(0, 10_000) ?? ""),
    MAX_LENGTH.description,
  );
  return [
    {
      account,
      handle,
      name: sanitizeLine(feed.title ?? "") || handle,
      url: webAddress(feed.page, account) ?? account,
    },
    {
      isFeed: true,
      summary: description ? cleanHtml(`<p>${escapeHtml(description)}</p>`).html : undefined,
      avatar: webAddress(feed.icon, account),
    },
  ];
}
