import { isDeepStrictEqual } from "node:util";
import { htmlToLine, htmlToMarkup } from "../foreign/html-to-markup";
import { linkableUrl, linkMarkup } from "../foreign/link-markup";
import { isStrictIri } from "../model/links";
import { identify, lineOf, paragraphs, timeOf, type ArchiveRecord, type ForeignPost } from "./post";

/** What Atom, RSS and JSON Feed entries have in common. */
export interface FeedEntry {
  /** The address of the site, which tells apart the plain ids of different feeds. */
  site: string;
  id?: string;
  url?: string;
  time?: string;
  title?: string;
  /** As status markup. */
  text: string;
  summary?: string;
  replyTo?: string;
  links: { url?: string; description?: string }[];
}

const REPLY = /^<p>In reply to <a href="[^"]*">([^<]*)<\/a><\/p>/;
const FOLDED = /^<details><summary>([^<]*)<\/summary>(.*)<\/details>$/s;

/** An entry's HTML, in which our own feeds also put its reply target and its warning. */
export function readEntryHtml(html: string, base?: string): Pick<FeedEntry, "text" | "summary" | "replyTo"> {
  const [reply = "", target] = REPLY.exec(html.trim()) ?? [];
  const replyTo = target && linkableUrl(htmlToLine(target));
  const rest = html.trim().slice(replyTo ? reply.length : 0);
  const [, summary, body = rest] = FOLDED.exec(rest) ?? [];
  return {
    text: htmlToMarkup(body, base),
    summary: summary && htmlToMarkup(summary.replaceAll("\n", "<br>")),
    replyTo,
  };
}

/** Feeds must name each entry, and microblogs do it with the start of its text. */
function repeatsText(title: string, text: string): boolean {
  const words = (it: string): string => it.replace(/<[^\s<>]+>="([^"\n]+)"/g, "$1").replace(/[\s<>]/g, "");
  const [start, whole] = [words(title.replace(/(?:…|\.\.\.)$/, "")), words(text)];
  return start === whole || (/(?:…|\.\.\.)$/.test(title) && whole.startsWith(start));
}

/** A feed holds no files, and nothing is fetched, so media stays a link with its description. */
function feedPost(entry: FeedEntry, isIdShared: boolean): ForeignPost {
  const time = timeOf(entry.time);
  const links = new Map<string, string>();
  for (const { url, description } of entry.links) {
    const linked = linkableUrl(url, entry.url ?? entry.site);
    const isInText = entry.text.includes(description ? linkMarkup(linked ?? "", description) : `<${linked}>`);
    if (linked && !isInText && (description || !links.has(linked)))
      links.set(linked, linkMarkup(linked, description));
  }
  const text = paragraphs(entry.text, [...links.values()].join("\n"));
  const title = lineOf(entry.title);
  const id = (!isIdShared && entry.id?.trim()) || undefined;
  const source = linkableUrl(entry.url);
  const contents = id ? [id, ""] : [title ?? "", text];
  // A plain id is unique only within its site.
  const fingerprint = id && entry.site ? [id] : [entry.url ?? "", String(time.instant), ...contents];
  return {
    ...time,
    ...identify(id && isStrictIri(id) ? id : undefined, entry.site, ...fingerprint),
    text: text || (title && source ? linkMarkup(source) : ""),
    title: title && !repeatsText(title, entry.text) && title !== lineOf(entry.summary) ? title : undefined,
    summary: entry.summary,
    replyTo: linkableUrl(entry.replyTo),
    media: [],
  };
}

/** `read` gives an entry, or why it is left out. An id that different entries share identifies none of them. */
export function feedRecords<Item>(
  label: string,
  items: readonly Item[],
  idOf: (item: Item) => unknown,
  read: (item: Item) => FeedEntry | string,
): ArchiveRecord[] {
  const firstWith = new Map<unknown, Item>();
  const shared = new Set<unknown>();
  for (const item of items) {
    const id = idOf(item);
    if (!firstWith.has(id)) firstWith.set(id, item);
    else if (!shared.has(id) && !isDeepStrictEqual(firstWith.get(id), item)) shared.add(id);
  }
  return items.map((item, index) => ({
    where: `${label} ${index + 1}`,
    read: () => {
      const entry = read(item);
      return typeof entry === "string" ? entry : feedPost(entry, shared.has(idOf(item)));
    },
  }));
}
