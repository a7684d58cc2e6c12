// What a status can hold of an entry's properties, each checked and cleaned.
import * as z from "zod/mini";
import { htmlPassage } from "../../../foreign/passage";
import { labelBareLinks } from "../../../foreign/link-markup";
import { blocksToMarkdown } from "../../../foreign/markdown-blocks";
import { cleanText, oneLine } from "../../../model/decode";
import { isSafeLink, toStrictIri } from "../../../model/links";
import { quoted } from "../../../model/problem";
import { MARKUPS, type Markup } from "../../../model/status";
import { parseTime, type Time } from "../../../model/time";
import { VISIBILITIES, type Visibility } from "../../../model/visibility";
import { canonicalLanguage } from "../../../model/words";
import { topicNameFault } from "../../../model/write-status";
import { Refusal } from "../../core/errors";
import { invalid } from "../../http/http-error";
import type { Properties } from "./request";

export const MEDIA_PROPERTIES = ["photo", "audio", "video"] as const;
/** A status has no such kinds, so each address ends its text. */
export const LINK_PROPERTIES = ["bookmark-of", "like-of", "repost-of"] as const;

export interface MediaValue {
  /** An address, or the file itself. */
  value: string | File;
  alt: string | undefined;
}

const Nested = z.partial(
  z.object({
    value: z.string(),
    html: z.string(),
    alt: z.string(),
    properties: z.partial(z.object({ url: z.array(z.string()) })),
  }),
);
const FORMATTING = /<(?:b|strong|i|em|s|del|blockquote|h[1-6])[\s>]/i;

function stringOf(value: unknown, name: string): string {
  if (typeof value === "string") return value;
  const nested = Nested.safeParse(value).data;
  return nested?.properties?.url?.[0] ?? nested?.value ?? invalid(`${name} must be text.`);
}

export function textsOf(properties: Properties, name: string): string[] {
  return (properties.get(name) ?? []).map((value) => cleanText(stringOf(value, name))).filter(Boolean);
}

export function lineOf(properties: Properties, name: string): string {
  return oneLine(textsOf(properties, name)[0] ?? "");
}

export function checkedUrl(written: string, name: string): string {
  if (isSafeLink(written)) return toStrictIri(written);
  throw new Refusal(
    "badAddress",
    `${name} holds ${quoted(written)}. Give a whole address, such as https://example.com/post.`,
    written,
  );
}

export function replyOf(properties: Properties): string {
  const written = lineOf(properties, "in-reply-to");
  return written && checkedUrl(written, "in-reply-to");
}

function categoriesOf(properties: Properties): string[] {
  return (properties.get("category") ?? [])
    .filter((it) => typeof it === "string")
    .map((it) => oneLine(cleanText(it)).normalize())
    .filter(Boolean);
}

/** The first category that can be a topic. */
export function topicOf(properties: Properties): string {
  return categoriesOf(properties).find((name) => !topicNameFault(name)) ?? "";
}

/** Why the first category is not the topic, if it is not. */
export function topicWarning(properties: Properties): string | undefined {
  const [first] = categoriesOf(properties);
  return first && topicNameFault(first);
}

export function languageOf(properties: Properties): string {
  const tag = lineOf(properties, "lang");
  return (
    tag && (canonicalLanguage(tag) ?? invalid(`lang holds ${quoted(tag)}. Give a tag such as en or pt-BR.`))
  );
}

export function timeOf(properties: Properties): Time | undefined {
  const written = lineOf(properties, "published");
  if (written === "") return undefined;
  return (
    parseTime(written) ??
    invalid(`published holds ${quoted(written)}. Write it like 2026-03-02T10:15:00+01:00.`)
  );
}

export function requestedMarkup(properties: Properties): Markup | undefined {
  const name = lineOf(properties, "mp-markup");
  return name === ""
    ? undefined
    : (MARKUPS.find((it) => it === name) ?? invalid("mp-markup must be plain or markdown."));
}

/** Micropub's own word for the narrowest audience is `private`. An unknown word is refused, and never taken as public. */
export function visibilityOf(properties: Properties): Visibility | undefined {
  const words = new Set(
    ["visibility", "mp-visibility"]
      .flatMap((name) => textsOf(properties, name))
      .map((it) => it.toLowerCase().replace(/^private$/, "direct")),
  );
  const known = VISIBILITIES.find((it) => words.has(it));
  if (words.size === (known ? 1 : 0)) return known;
  return invalid(
    `visibility holds ${quoted([...words].join(", "))}. Give one of public, unlisted, followers and private.`,
  );
}

export function isDraft(properties: Properties): boolean {
  const states = textsOf(properties, "post-status").map((it) => it.toLowerCase());
  const unknown = states.find((it) => it !== "published" && it !== "draft");
  if (unknown) invalid(`post-status holds ${quoted(unknown)}. Make it published or draft.`);
  return states.includes("draft");
}

export function mediaValuesOf(properties: Properties, name: string): MediaValue[] {
  const values = (properties.get(name) ?? []).filter((value) => value !== "");
  const alts = name === "photo" ? (properties.get("mp-photo-alt") ?? []) : [];
  return values.map((value, index) => {
    // Micro.blog's app leaves out empty descriptions. Then none can be matched for sure, and a wrong one is worse than none.
    const listed = alts.length === values.length ? stringOf(alts[index], "mp-photo-alt") : undefined;
    if (value instanceof Blob) return { value: value as File, alt: listed && cleanText(listed) };
    const alt = Nested.safeParse(value).data?.alt ?? listed;
    return { value: stringOf(value, name).trim(), alt: alt && cleanText(alt) };
  });
}

/** The content as it was sent. Several values are paragraphs. */
export function contentOf(properties: Properties): { written: string; isHtml: boolean } {
  const values = properties.get("content") ?? [];
  const html = values.map((value) => Nested.safeParse(value).data?.html);
  if (html.some((it) => it === undefined)) {
    const texts = values.map((value, index) =>
      html[index] === undefined ? stringOf(value, "content") : htmlPassage(html[index]).plain,
    );
    return { written: texts.join("\n\n"), isHtml: false };
  }
  return { written: html.join("\n"), isHtml: html.length > 0 };
}

/** Only words, links and formatting survive, so no script can. */
export function markupOfHtml(html: string): { text: string; markup: Markup } {
  const { plain, needsMarkdown, blocks } = htmlPassage(html);
  return needsMarkdown || FORMATTING.test(html)
    ? { text: cleanText(blocksToMarkdown(blocks())), markup: "markdown" }
    : { text: labelBareLinks(plain), markup: "plain" };
}
