import { isDeepStrictEqual } from "node:util";
import { decodeHTMLAttribute } from "entities";
import { link, type Link } from "../../foreign/blocks";
import { htmlToLine, htmlToMarkup } from "../../foreign/html-to-markup";
import { linkableUrl, linkMarkup } from "../../foreign/link-markup";
import { htmlPassage, joinPassages, linksPassage, type Passage } from "../../foreign/passage";
import { isStrictIri } from "../../model/links";
import {
  identify,
  lineOf,
  timeIn,
  timeOf,
  type ArchiveRecord,
  type ForeignMedia,
  type ForeignPost,
  type Outcome,
} from "../post";
import { saying } from "../wording";

/** What Atom, RSS and JSON Feed entries have in common. */
export interface FeedEntry {
  /** The address of the site, which tells apart the plain ids of different feeds. */
  site: string;
  id?: string;
  url?: string;
  time?: string;
  title?: string;
  text: Passage;
  summary?: string;
  replyTo?: string;
  links: { url?: string; description?: string }[];
  media?: ForeignMedia[];
}

/** How the items of one feed are read. */
export interface FeedRules<Item> {
  idOf: (item: Item) => unknown;
  /**
   * The reading that identifiers come from. An entry with no id of its own is known by its plain text
   * and time as read here, so any change to those would import it a second time.
   */
  read: (item: Item) => FeedEntry;
  /** The entry as its readers saw it. Free to improve. */
  refine?: (item: Item, entry: FeedEntry) => FeedEntry;
  /** Why an item is private or no post, if so. */
  withhold?: (item: Item) => string | undefined;
}

const REPLY = /^<p>In reply to <a href="([^"]*)">([^<]*)<\/a><\/p>/;
const FOLDED = /^<details><summary>([^<]*)<\/summary>(.*)<\/details>$/s;

/** An entry's HTML, in which our own feeds also put its reply target and its warning. */
export function readEntryHtml(html: string, base?: string): Pick<FeedEntry, "text" | "summary" | "replyTo"> {
  const [reply = "", href = "", label] = REPLY.exec(html.trim()) ?? [];
  // Other feeds may shorten the address that they show.
  const shown = label && linkableUrl(htmlToLine(label));
  const replyTo = shown && (linkableUrl(decodeHTMLAttribute(href), base) ?? shown);
  const rest = html.trim().slice(replyTo ? reply.length : 0);
  const [, summary, body = rest] = FOLDED.exec(rest) ?? [];
  return {
    text: htmlPassage(body, base),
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
function textWithLinks(entry: FeedEntry): Passage {
  const links = new Map<string, Link>();
  for (const { url, description } of entry.links) {
    const linked = linkableUrl(url, entry.url ?? entry.site);
    const isInText = entry.text.plain.includes(
      description ? linkMarkup(linked ?? "", description) : `<${linked}>`,
    );
    if (linked && !isInText && (description || !links.has(linked)))
      links.set(linked, link(linked, description));
  }
  return joinPassages(entry.text, linksPassage([...links.values()]));
}

/** `refined` gives the time of an entry whose plain reading has none. */
function identityOf(entry: FeedEntry, refined: FeedEntry, isIdShared: boolean): ReturnType<typeof identify> {
  const id = (!isIdShared && entry.id?.trim()) || undefined;
  const iri = id && isStrictIri(id) ? id : undefined;
  // A plain id is unique only within its site.
  if (id && entry.site) return identify(iri, entry.site, id);
  const instant = (timeIn(entry.time) ?? timeIn(refined.time))?.instant;
  const contents = id ? [id, ""] : [lineOf(entry.title) ?? "", textWithLinks(entry).plain];
  return identify(iri, entry.site, entry.url ?? "", String(instant), ...contents);
}

function feedPost(entry: FeedEntry, identity: ReturnType<typeof identify>): ForeignPost {
  const title = lineOf(entry.title);
  const source = linkableUrl(entry.url);
  const text = textWithLinks(entry);
  return {
    ...timeOf(entry.time),
    ...identity,
    ...saying(!text.plain && title && source ? linksPassage([link(source)]) : text),
    title:
      title && !repeatsText(title, entry.text.plain) && title !== lineOf(entry.summary) ? title : undefined,
    summary: entry.summary,
    replyTo: linkableUrl(entry.replyTo),
    media: entry.media ?? [],
  };
}

function readItem<Item>(item: Item, rules: FeedRules<Item>, isIdShared: boolean): Outcome {
  const reason = rules.withhold?.(item);
  if (reason === undefined) {
    const entry = rules.read(item);
    const refined = rules.refine?.(item, entry) ?? entry;
    return feedPost(refined, identityOf(entry, refined, isIdShared));
  }
  try {
    const entry = rules.read(item);
    return { reason, identifier: identityOf(entry, entry, isIdShared).identifier };
  } catch {
    // What cannot be read was never imported, and saying why could quote it.
    return reason;
  }
}

/** An id that different entries share identifies none of them. */
export function feedRecords<Item>(
  label: string,
  items: readonly Item[],
  rules: FeedRules<Item>,
  numbers?: readonly number[],
): ArchiveRecord[] {
  const { idOf } = rules;
  const firstWith = new Map<unknown, Item>();
  const shared = new Set<unknown>();
  for (const item of items) {
    const id = idOf(item);
    if (!firstWith.has(id)) firstWith.set(id, item);
    else if (!shared.has(id) && !isDeepStrictEqual(firstWith.get(id), item)) shared.add(id);
  }
  return items.map((item, index) => ({
    where: `${label} ${numbers?.[index] ?? index + 1}`,
    read: () => readItem(item, rules, shared.has(idOf(item))),
  }));
}
