import { labelOf, link, everyBlock, mapParagraphs, words, type Block, type Inline } from "../foreign/blocks";
import { labelBareLinks, linkMarkup } from "../foreign/link-markup";
import { blocksToMarkdown } from "../foreign/markdown-blocks";
import { markdownLink } from "../foreign/markdown-inline";
import { inlinePassage, type Passage } from "../foreign/passage";
import { cleanText } from "../model/decode";
import { LINK_MARKUP } from "../model/links";
import type { StatusFields } from "../model/status";
import { joinAcrossGap, descriptionsAsText, withoutPlaceholders } from "./attachments";
import type { ForeignMedia, ForeignPost } from "./post";

export type StatusText = Pick<StatusFields, "text" | "markup">;

/** Returns a post's text fields for `passage`. */
export function textFieldsOf({
  plain,
  needsMarkdown,
  blocks,
}: Passage): Pick<ForeignPost, "text" | "blocks"> {
  return { text: plain, blocks: needsMarkdown ? blocks() : undefined };
}

function markdownOf(blocks: readonly Block[]): StatusText {
  const text = cleanText(blocksToMarkdown(blocks));
  return { text, markup: text === "" ? undefined : "markdown" };
}

/** Returns the placeholder links of `media`. A picture that links to its larger version has two. */
function placeholderLinks(media: readonly ForeignMedia[]): string[] {
  return media.flatMap(({ placeholder }) => placeholder?.match(LINK_MARKUP) ?? []);
}

/**
 * Like `withoutPlaceholders`, for blocks. It must run before Markdown is written, as escaping depends on the neighbouring
 * text.
 */
function blocksWithoutPlaceholders(
  blocks: readonly Block[],
  attached: readonly ForeignMedia[],
  missing: readonly ForeignMedia[],
): readonly Block[] {
  const places = new Map<string, Inline[]>(placeholderLinks(attached).map((it) => [it, []]));
  if (places.size === 0) return blocks;
  for (const block of everyBlock(blocks))
    for (const it of block.kind === "paragraph" ? block.inlines : [])
      if (it.kind === "link") places.get(linkMarkup(it.url, labelOf(it)))?.push(it);
  for (const placeholder of placeholderLinks(missing)) places.get(placeholder)?.shift();
  const gone = new Set(placeholderLinks(attached).map((placeholder) => places.get(placeholder)?.pop()));
  return mapParagraphs(blocks, (inlines) => withoutInlines(inlines, gone));
}

/** Removes the `gone` inlines. Of the whitespace on either side of one, the side with more line breaks is kept. */
function withoutInlines(inlines: readonly Inline[], gone: ReadonlySet<Inline | undefined>): Inline[] {
  const kept: Inline[] = [];
  let isAfterGap = false;
  for (const inline of inlines) {
    const last = kept.at(-1);
    if (gone.has(inline)) isAfterGap = true;
    else if (isAfterGap && inline.kind === "text" && last?.kind === "text") {
      const [left, right] = [last.text.trimEnd(), inline.text.trimStart()];
      const gap = joinAcrossGap(last.text, inline.text).slice(
        left.length,
        right === "" ? undefined : -right.length,
      );
      kept.splice(
        -1,
        1,
        words(left + gap, last.marks),
        ...(right === "" ? [] : [words(right, inline.marks)]),
      );
      isAfterGap = right === "";
    } else {
      kept.push(inline);
      isAfterGap = false;
    }
  }
  return kept;
}

/** Returns a new status's text, given which of its post's media could be attached. */
export function statusTextOf(post: ForeignPost, attached: readonly ForeignMedia[]): StatusText {
  const missing = post.media.filter((it) => !attached.includes(it));
  if (post.blocks) return markdownOf(blocksWithoutPlaceholders(post.blocks, attached, missing));
  const text = withoutPlaceholders(post.text, attached, missing);
  // Links get their labels only now, since some identifiers are derived from the text without them.
  return { text: post.isOurs || post.markup ? text : labelBareLinks(text), markup: post.markup };
}

/** Returns the stored text of a post that has no placeholders. `finish` is applied to plain markup. */
export function writtenText(
  { text, blocks }: Pick<ForeignPost, "text" | "blocks">,
  finish = (plain: string): string => plain,
): string {
  return blocks ? markdownOf(blocks).text : finish(cleanText(text).trim());
}

/** Returns the text for a post that has none of its own and whose pictures are missing. */
export function textFromDescriptions(media: readonly ForeignMedia[]): StatusText {
  const text = descriptionsAsText(media);
  const { needsMarkdown, blocks } = inlinePassage([words(text)], text);
  return needsMarkdown ? markdownOf(blocks()) : { text };
}

function withLabelledPlaceholder(media: ForeignMedia): ForeignMedia {
  return { ...media, placeholder: media.placeholder && labelBareLinks(media.placeholder) };
}

/** An earlier release stored its placeholders with no labels. */
function withoutStoredPlaceholders(
  text: string,
  arrived: readonly ForeignMedia[],
  missing: readonly ForeignMedia[],
): string {
  const isLabelled = (media: ForeignMedia): boolean =>
    text.includes(withLabelledPlaceholder(media).placeholder ?? "");
  const asStored = (media: ForeignMedia): ForeignMedia =>
    isLabelled(media) ? withLabelledPlaceholder(media) : media;
  return withoutPlaceholders(text, arrived.map(asStored), missing.map(asStored));
}

function withMarkdownPlaceholder(media: ForeignMedia): ForeignMedia {
  const respell = (_: string, url: string, label?: string): string => markdownLink(link(url, label));
  return { ...media, placeholder: media.placeholder?.replace(LINK_MARKUP, respell) };
}

/** Returns a stored status's text, in its own markup, after the `arrived` media has been attached. */
export function textAfterAttaching(
  post: ForeignPost,
  { text, markup }: StatusText,
  arrived: readonly ForeignMedia[],
  missing: readonly ForeignMedia[],
): string {
  const hadOnlyPlaceholders = [
    descriptionsAsText(post.media),
    textFromDescriptions(post.media).text,
  ].includes(text);
  if (post.text === "" && hadOnlyPlaceholders) return "";
  if (!markup) return withoutStoredPlaceholders(text, arrived, missing);
  const earlier = post.media.filter((it) => !arrived.includes(it) && !missing.includes(it));
  const isUnedited = post.blocks && text === statusTextOf(post, earlier).text;
  return isUnedited
    ? statusTextOf(post, [...earlier, ...arrived]).text
    : withoutPlaceholders(text, arrived.map(withMarkdownPlaceholder), missing.map(withMarkdownPlaceholder));
}
