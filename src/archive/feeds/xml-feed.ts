import { childNamed, childrenNamed, childText, mapText, type XmlElement } from "../../foreign/xml";
import { withoutForbiddenCharacters } from "../../model/decode";
import type { Archive, ImportContext } from "../post";
import { atomEntry, refineAtomEntry } from "./atom";
import { bloggerRules, isBloggerExport } from "./blogger";
import { feedRecords, type FeedRules } from "./entry";
import { fieldsOf, isDraft, UNPUBLISHED } from "./extensions";
import { refineRssEntry, rssEntry, rssId } from "./rss";
import { parseFeed } from "./salvage";
import { commentRecords, isWordPressExport, wordPressRules } from "./wordpress";

const ESCAPE = 0x1b;
const RSS_1 = "http://purl.org/rss/1.0/";
const OPEN_SEARCH = /^https?:\/\/a9\.com\/-\/spec\/opensearch|^opensearch$/i;

interface Feed {
  format: string;
  /** The feed or channel without its entries, which keeps the lookups made for each entry fast. */
  head: XmlElement;
  entries: XmlElement[];
  rules: FeedRules<XmlElement>;
  isBlogExport?: boolean;
}

export function without(name: string, parent: XmlElement): XmlElement {
  return { ...parent, children: parent.children.filter((it) => typeof it !== "string" && it.name !== name) };
}

function withholdDraft(entry: XmlElement): string | undefined {
  return isDraft(entry) ? UNPUBLISHED : undefined;
}

async function atomFeed(root: XmlElement, file: string, reading: ImportContext): Promise<Feed> {
  const [head, entries] = [without("entry", root), childrenNamed(root, root.namespace, "entry")];
  const rules: FeedRules<XmlElement> = {
    idOf: (entry) => childText(entry, root.namespace, "id"),
    read: (entry) => atomEntry(head, entry),
    refine: (entry, read) => refineAtomEntry(head, entry, read),
    withhold: withholdDraft,
  };
  if (!isBloggerExport(head, entries)) return { format: "an Atom feed", head, entries, rules };
  const own = await bloggerRules(entries, file, reading);
  return { format: "a Blogger export", head, entries, rules: { ...rules, ...own }, isBlogExport: true };
}

/** Of RSS 2.0 or 1.0. */
export function rssParts(root: XmlElement): Pick<Feed, "head" | "entries"> {
  const channel = childNamed(root, root.namespace, "channel") ?? childNamed(root, RSS_1, "channel") ?? root;
  const head = without("item", channel);
  const entries = [...childrenNamed(channel, root.namespace, "item"), ...childrenNamed(root, RSS_1, "item")];
  return { head, entries };
}

function rssFeed(root: XmlElement, { container }: ImportContext): Feed {
  const { head, entries } = rssParts(root);
  const rules: FeedRules<XmlElement> = {
    idOf: rssId,
    read: (item) => rssEntry(head, item),
    refine: (item, entry) => refineRssEntry(head, item, entry),
    withhold: withholdDraft,
  };
  if (!isWordPressExport(head, entries)) return { format: "an RSS feed", head, entries, rules };
  const own = wordPressRules(entries, container);
  return { format: "a WordPress export", head, entries, rules: { ...rules, ...own }, isBlogExport: true };
}

/**
 * Keeps identifiers stable: they come from text without only the escape character, while statuses lose the whole
 * sequence.
 */
function withTerminalEscapes(rules: FeedRules<XmlElement>): FeedRules<XmlElement> {
  return {
    ...rules,
    read: (item) => rules.read(mapText(item, withoutForbiddenCharacters)),
    refine: (item) => rules.refine?.(item, rules.read(item)) ?? rules.read(item),
  };
}

/** Reads Atom or RSS, including blog exports, which look like feeds but also hold private posts. */
export async function xmlFeedArchive(
  file: string,
  bytes: Uint8Array,
  reading: ImportContext,
): Promise<Archive> {
  const { root, damaged, numbers } = parseFeed(file, bytes, reading.findings);
  const { format, head, entries, rules, isBlogExport } =
    root.name === "feed" ? await atomFeed(root, file, reading) : rssFeed(root, reading);
  const total = Number(fieldsOf(head, OPEN_SEARCH, "totalResults")[0] || NaN);
  const feedId = childText(head, head.namespace, "id") ?? childText(head, head.namespace, "link");
  if (total >= 0) reading.findings.addTotal(file, total, entries.length + damaged.length, feedId);
  const records = [
    ...feedRecords(
      `${file}, entry`,
      entries,
      bytes.includes(ESCAPE) ? withTerminalEscapes(rules) : rules,
      numbers,
    ),
    ...commentRecords(file, entries),
    ...damaged,
  ];
  return { format, records, isBlogExport };
}
