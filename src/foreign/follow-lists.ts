// The files in which people carry whom they follow from one program to another.
import { escapeUTF8 } from "entities";
import { withoutForbiddenCharacters } from "../model/decode";
import { messageOf, quoted, UserError } from "../model/problem";
import { parseXml, xmlElements, type XmlElement } from "./xml";

export interface FollowList {
  /** Each once, in the file's order. A handle begins with @. */
  addresses: string[];
  /** What was left out, and why. */
  skipped: string[];
}

export interface ListedFeed {
  name: string;
  feedUrl: string;
  pageUrl: string;
}

/** `where` names the line or the outline, for a message. */
type Entry = { where: string; written: string };

const CSV_HEADER = "Account address,Show boosts,Notify on new posts,Languages";
const HANDLE = /^(?:acct:)?@?([^\s@/:,"<>]+@[^\s@/,"<>]+)$/;
/** People leave the scheme off a site's address. */
const SITE =
  /^(?:(?:https?|feed):\/\/[^\s/]|feed:https?:\/\/|[\p{L}\p{N}-]+(?:\.[\p{L}\p{N}-]+)+(?=[:/]|$))\S*$/iu;

function addressIn(written: string): string | undefined {
  const handle = HANDLE.exec(written)?.[1];
  return handle ? `@${handle}` : SITE.test(written) ? written : undefined;
}

function firstField(line: string): string {
  const inQuotes = /^"((?:[^"]|"")*)"/.exec(line)?.[1];
  if (inQuotes !== undefined) return inQuotes.replaceAll('""', '"').trim();
  // A web address may hold a comma of its own.
  if (/^\w+:\/\//.test(line)) return line.replace(/,(?:true|false)(?:,.*)?$/i, "");
  return line.replace(/[,;\t].*/, "").trim();
}

const ADDRESS_HEADING = /^account address$/i;
const LEADING_FIELD = /^(?:"(?:[^"]|"")*"|[^,;\t]*)(?:[,;\t]|$)/;
/** A spreadsheet writes empty rows, and a line that names its separator. */
const NO_ROW = /^(?:[\s,;"]*|sep=.?)$/i;

function fieldAt(line: string, column: number): string {
  let rest = line;
  for (let passed = 0; passed < column; passed++) rest = rest.replace(LEADING_FIELD, "");
  return firstField(rest.trim());
}

function lineEntries(text: string): Entry[] {
  const lines = text.split(/\r\n?|\n/);
  // The columns may have been moved in a spreadsheet.
  const headings = lines.find((line) => !NO_ROW.test(line))?.split(/[,;\t]/) ?? [];
  const column = Math.max(
    0,
    headings.findIndex((it) => ADDRESS_HEADING.test(firstField(it.trim()))),
  );
  return lines.flatMap((line, index) => {
    const written = fieldAt(line, column);
    const isNoEntry = NO_ROW.test(line) || written.startsWith("#") || ADDRESS_HEADING.test(written);
    return isNoEntry ? [] : [{ where: `line ${index + 1}`, written }];
  });
}

/** Feed readers disagree about the case of `xmlUrl`. */
function attributeIn({ attributes }: XmlElement, name: string): string | undefined {
  return [...attributes].find(([key]) => key.toLowerCase() === name)?.[1].trim() || undefined;
}

function opmlRoot(text: string): XmlElement {
  try {
    // Many exports leave the & of a title or an address unescaped.
    return parseXml(text.replace(/&(?!#?\w+;)/g, "&amp;"));
  } catch (error) {
    throw new UserError(`this OPML cannot be read: ${messageOf(error)}. Mend it, or export it again.`);
  }
}

function opmlEntries(text: string): Entry[] {
  const outlines = [...xmlElements(opmlRoot(text))].filter(({ name }) => name === "outline");
  return outlines.flatMap((outline, index) => {
    const feed = attributeIn(outline, "xmlurl");
    const isFolder = !feed && outline.children.some((child) => typeof child !== "string");
    const title = attributeIn(outline, "text") ?? attributeIn(outline, "title");
    const written = feed ?? attributeIn(outline, "htmlurl") ?? attributeIn(outline, "url") ?? "";
    return isFolder ? [] : [{ where: `outline ${title ? quoted(title) : index + 1}`, written }];
  });
}

/** Reads Mastodon's following_accounts.csv, OPML, or a list with one address on each line. */
export function parseFollowList(text: string): FollowList {
  const content = text.replace(/^\uFEFF/, "");
  const isMarkup = /^\s*</.test(content);
  const isOpml = isMarkup && /<opml[\s>]/.test(content);
  const [addresses, skipped] = [new Map<string, string>(), [] as string[]];
  for (const { where, written } of isOpml ? opmlEntries(content.trim()) : lineEntries(content)) {
    const address = addressIn(written);
    if (address) addresses.set(address.startsWith("@") ? address.toLowerCase() : address, address);
    else
      skipped.push(
        `${where}: ${written ? `${quoted(written)} is no handle or address` : "it has no address"}.`,
      );
  }
  if (!isOpml && (isMarkup || (addresses.size === 0 && skipped.length > 0)))
    throw new UserError(
      "this is no list of accounts or feeds. Give Mastodon's following_accounts.csv, an OPML file, or a file with one address on each line.",
    );
  return { addresses: [...addresses.values()], skipped };
}

/** What Mastodon imports as a "Following list". */
export function formatCsv(handles: readonly string[]): string {
  const field = (text: string): string => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const rows = handles.map((handle) => `${field(handle.replace(/^@/, ""))},true,false,`);
  return [CSV_HEADER, ...rows, ""].join("\n");
}

export function formatOpml(title: string, feeds: readonly ListedFeed[]): string {
  const xml = (text: string): string => escapeUTF8(withoutForbiddenCharacters(text));
  const outlines = feeds.map(
    ({ name, feedUrl, pageUrl }) =>
      `    <outline type="rss" text="${xml(name)}" title="${xml(name)}" xmlUrl="${xml(feedUrl)}" htmlUrl="${xml(pageUrl)}"/>`,
  );
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<opml version="2.0">',
    `  <head><title>${xml(title)}</title></head>`,
    "  <body>",
    ...outlines,
    "  </body>",
    "</opml>",
    "",
  ].join("\n");
}
