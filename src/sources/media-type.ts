import { decodeBytes } from "../model/decode";
import { extensionOf, MEDIA_TYPES } from "../model/media";
import { nameOf } from "../model/tree";
import { NS } from "./tree";

export const XML = "application/xml";
export const MARKDOWN = "text/markdown";
const UNKNOWN = "application/octet-stream";

const TEXT_STARTS: [start: RegExp, type: string][] = [
  [/^<\?xml/, XML],
  [/^#!js\b/, "text/javascript"],
  [/^@charset "/, "text/css"],
  [/^#!tsv\b/, "text/tab-separated-values"],
  [/^%%/, "text/record-jar"],
  [/^#!(?:md|markdown)\b/, MARKDOWN],
];

const OTHER_STARTS: [start: RegExp, type: string][] = [
  [/^\x89PNG/, "image/png"],
  [/^\xFF\xD8\xFF/, "image/jpeg"],
  [/^GIF8[79]a/, "image/gif"],
  [/^RIFF.{4}WEBP/s, "image/webp"],
  [/^%PDF-/, "application/pdf"],
];

/** Types for text that its first bytes do not identify, so that a stylesheet or a key is not shown as a page of text. */
const BY_EXTENSION = new Map(
  Object.entries({
    md: MARKDOWN,
    markdown: MARKDOWN,
    css: "text/css",
    js: "text/javascript",
    mjs: "text/javascript",
    html: "text/html",
    htm: "text/html",
    xhtml: "application/xhtml+xml",
    xml: "text/xml",
    svg: "image/svg+xml",
    json: "application/json",
    webmanifest: "application/manifest+json",
    asc: "application/pgp-keys",
    ics: "text/calendar",
    vcf: "text/vcard",
  }),
);

/** Detects a media type from a file's first bytes, and only then from its name. */
export function mediaTypeOf(path: string, bytes: Uint8Array): string {
  const head = bytes.subarray(0, 8192);
  const other = OTHER_STARTS.find(([start]) => start.test(String.fromCharCode(...head.subarray(0, 16))))?.[1];
  const { text } = decodeBytes(head);
  const marked = TEXT_STARTS.find(([start]) => start.test(text))?.[1];
  if (marked) return marked;
  if (other || /[\0-\x06\x0E-\x19]/.test(text)) return other ?? MEDIA_TYPES.get(extensionOf(path)) ?? UNKNOWN;
  return (
    /^#!(\w+\/[\w.+-]+)(?:\s|$)/.exec(text)?.[1] ??
    BY_EXTENSION.get(extensionOf(path)) ??
    (nameOf(path) === "robots.txt" ? "text/x-robots" : "text/plain")
  );
}

/** Returns a hint if a file looks meant as an XML source, but is not detected as one. */
export function misdetectedXmlHint(type: string, bytes: Buffer): string | undefined {
  const isMeant = /xml$/.test(type)
    ? bytes.includes(NS.shushe)
    : type === "text/plain" && /^\s+<\?xml/.test(bytes.toString("latin1", 0, 200));
  return isMeant
    ? 'line 1: it is not marked as XML. Put <?xml version="1.0"?> at its very start.'
    : undefined;
}
