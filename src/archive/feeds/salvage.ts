import { decodeXml, parseXml, type XmlElement } from "../../foreign/xml";
import { messageOf, UserError } from "../../model/problem";
import type { Findings } from "../findings";
import { badRecord, type ArchiveRecord } from "../post";

interface ParsedFeed {
  root: XmlElement;
  damaged: ArchiveRecord[];
  /** Set if entries were lost: the original position of each remaining one. */
  numbers?: number[];
}

/** CDATA sections and comments are matched too, so that tags inside them are skipped. */
const ENTRY_TAG =
  /<!\[CDATA\[[^]*?(?:\]\]>|$)|<!--[^]*?(?:-->|$)|<(\/?)(?:entry|item|atom:entry)(?:\s[^<>]*)?>/g;

/** Splits a feed into its head and its entries. An unclosed entry ends at the next one. */
function cutIntoEntries(text: string): { head: string; entries: string[] } {
  const tags = [...text.matchAll(ENTRY_TAG)].filter(([, slash]) => slash !== undefined);
  const entries = tags.flatMap((tag, index) => {
    const next = tags[index + 1];
    return tag[1] ? [] : [text.slice(tag.index, next && next.index + (next[1] ? next[0].length : 0))];
  });
  return { head: text.slice(0, tags[0]?.index), entries };
}

function closingTags(head: string): string {
  const root = /<((?:\w+:)?(?:feed|rss|RDF))[\s>]/.exec(head)?.[1] ?? "";
  return `${root === "rss" ? "</channel>" : ""}</${root}>`;
}

function orUndefined(document: string): XmlElement | undefined {
  try {
    return parseXml(document);
  } catch {
    return undefined;
  }
}

/** Parses a feed. From a damaged or truncated one, it recovers every complete entry. */
export function parseFeed(file: string, bytes: Uint8Array, findings: Findings): ParsedFeed {
  const text = decodeXml(bytes);
  try {
    return { root: parseXml(text), damaged: [] };
  } catch (error) {
    const { head, entries } = cutIntoEntries(text);
    const whole = new Set(entries.filter((entry) => orUndefined(entry)));
    const root = orUndefined(head + entries.filter((entry) => whole.has(entry)).join("") + closingTags(head));
    if (!root) throw error;
    // The parser's explanation can quote the file, and the entry may be a private one.
    const fault = messageOf(error).replace(/ \(.*/s, "");
    findings.losses.add(`${file}: ${fault}, or breaks off. Mend it or get a new export, and import again.`);
    const damaged = entries.flatMap((entry, index) =>
      whole.has(entry) ? [] : [badRecord(`${file}, entry ${index + 1}`, new UserError("it is damaged"))],
    );
    return {
      root,
      damaged,
      numbers: entries.flatMap((entry, index) => (whole.has(entry) ? [index + 1] : [])),
    };
  }
}
