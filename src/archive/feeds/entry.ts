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
import { textFieldsOf } from "../status-text";

/** What Atom, RSS and JSON Feed entries have in common. */
export interface FeedEntry {
  /** The site's URL, which distinguishes the non-IRI ids of different feeds. */
  site: string;
  id?: string;
  url?: string;
  time?: string;
  edited?: string;
  title?: string;
  text: Passage;
  /** The HTML that `text` was made from, if any, and the base of its links. */
  source?: { html: string; base?: string };
  summary?: string;
  replyTo?: string;
  /** `mediaType` may lack its subtype. */
  links: { url?: string; description?: string; mediaType?: string }[];
  media?: ForeignMedia[];
}

/** How the items of one feed are read. */
export interface FeedRules<Item> {
  idOf: (item: Item) => unknown;
  /**
   * Parses an item. Must stay stable: an entry without an id is identified by the text and time returned here, so any
   * change would import it a second time.
   */
  read: (item: Item) => FeedEntry;
  /** Improves an entry to match what its readers saw. Unlike `read`, it can change between releases. */
  refine?: (item: Item, entry: FeedEntry) => FeedEntry;
  /** Returns why an item is private or not a post, if so. */
  withhold?: (item: Item) => string | undefined;
}

const REPLY = /^<p>In reply to <a href="([^"]*)">([^<]*)<\/a><\/p>/;
const FOLDED = /^<details><summary>([^<]*)<\/summary>(.*)<\/details>$/s;

/** Parses an entry's HTML, including the reply target and content warning that our own feeds put there. */
export function readEntryHtml(
  html: string,
  base?: string,
): Pick<FeedEntry, "text" | "source" | "summary" | "replyTo"> {
  const [reply = "", href = "", label] = REPLY.exec(html.trim()) ?? [];
  // Other feeds may shorten the address that they show.
  const shown = label && linkableUrl(htmlToLine(label));
  const replyTo = shown && (linkableUrl(decodeHTMLAttribute(href), base) ?? shown);
  const rest = html.trim().slice(replyTo ? reply.length : 0);
  const [, summary, body = rest] = FOLDED.exec(rest) ?? [];
  return {
    text: htmlPassage(body, base),
    source: { html: body, base },
    summary: summary && htmlToMarkup(summary.replaceAll("\n", "<br>")),
    replyTo,
  };
}

/** Whether a title only repeats the start of the text, as microblogs do because feeds require a title. */
function repeatsText(title: string, text: string): boolean {
  const words = (it: string): string => it.replace(/<[^\s<>]+>="([^"\n]+)"/g, "$1").replace(/[\s<>]/g, "");
  const [start, whole] = [words(title.replace(/(?:…|\.\.\.)$/, "")), words(text)];
  return start === whole || (/(?:…|\.\.\.)$/.test(title) && whole.startsWith(start));
}

/** An entry's title, unless it only repeats its text or its warning. */
export function ownTitleOf(entry: FeedEntry): string | undefined {
  const title = lineOf(entry.title);
  return title && !repeatsText(title, entry.text.plain) && title !== lineOf(entry.summary)
    ? title
    : undefined;
}

/** Appends media as links with their descriptions, since a feed contains no files and nothing is fetched. */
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

/** Returns an entry's id and IRI. The time comes from `refined` if `entry` has none. */
function identityOf(entry: FeedEntry, refined: FeedEntry, isIdShared: boolean): ReturnType<typeof identify> {
  const id = (!isIdShared && entry.id?.trim()) || undefined;
  const iri = id && isStrictIri(id) ? id : undefined;
  // An id that is not an IRI is unique only within its site.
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
    ...textFieldsOf(!text.plain && title && source ? linksPassage([link(source)]) : text),
    title: ownTitleOf(entry),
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
    // An unreadable item cannot have been imported earlier, and the error could quote private text.
    return reason;
  }
}

/** Turns a feed's items into records. An id that different entries share is not used to identify them. */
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
