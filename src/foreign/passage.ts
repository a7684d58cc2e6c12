import {
  everyBlock,
  labelOf,
  link,
  mapParagraphs,
  paragraphOf,
  words,
  type Block,
  type Inline,
} from "./blocks";
import { parseHtml, type HtmlNode } from "./html";
import { CODE, htmlToBlocks, LIST } from "./html-to-blocks";
import { nodesToMarkup } from "./html-to-markup";
import {
  BARE_URL,
  trimUrl,
  linkableUrl,
  linkBareUrls,
  linkMarkdown,
  linkMarkup,
  MARKDOWN_LINK,
} from "./link-markup";
import { wouldBeMisparsed, needsMarkdown } from "./needs-markdown";

/** A part of a post, available in both markups, since any other part can require the whole post to be Markdown. */
export interface Passage {
  /** The text in plain markup. Some identifiers are derived from it, so it must not change between releases. */
  plain: string;
  needsMarkdown: boolean;
  /** Computed on demand, as few posts need Markdown. */
  blocks: () => Block[];
}

export function joinPassages(...passages: readonly (Passage | undefined)[]): Passage {
  const present = passages.filter((it): it is Passage => Boolean(it?.plain));
  return {
    plain: present.map(({ plain }) => plain).join("\n\n"),
    needsMarkdown: present.some((it) => it.needsMarkdown),
    blocks: () => present.flatMap(({ blocks }) => blocks()),
  };
}

/** A quick check that saves most posts from being converted to blocks. */
function mayNeedMarkdown(node: HtmlNode): boolean {
  if ("value" in node) return /<|=(?:"|$)/.test(node.value);
  if (!("tagName" in node)) return false;
  const { tagName, attrs, childNodes } = node;
  if (tagName === "pre" || tagName === "th" || CODE.test(tagName) || LIST.test(tagName)) return true;
  return attrs.some(({ value }) => value.includes("<")) || childNodes.some(mayNeedMarkdown);
}

export function htmlPassage(html: string, base?: string): Passage {
  return nodesPassage(parseHtml(html), base);
}

export function nodesPassage(nodes: readonly HtmlNode[], base?: string): Passage {
  const read = (): Block[] => {
    const blocks = htmlToBlocks(nodes, base);
    // Browsers show no line after the last line break.
    for (const block of everyBlock(blocks))
      if (block.kind === "code") block.text = block.text.replace(/\n$/, "");
    return blocks;
  };
  const known = nodes.some(mayNeedMarkdown) ? read() : undefined;
  return {
    plain: nodesToMarkup(nodes, base),
    needsMarkdown: known !== undefined && needsMarkdown(known),
    blocks: () => known ?? read(),
  };
}

/** Replaces each match of `pattern` in the literal text of `inlines` by the result of `change`, if it returns one. */
export function replaceInText(
  inlines: readonly Inline[],
  pattern: RegExp,
  change: (match: RegExpExecArray) => Inline[] | undefined,
): Inline[] {
  return inlines.flatMap((inline) => {
    if (inline.kind !== "text") return [inline];
    const { text, marks } = inline;
    const result: Inline[] = [];
    let done = 0;
    for (const match of text.matchAll(pattern)) {
      const changed = change(match)?.map((it) => ({ ...it, marks }));
      if (!changed) continue;
      result.push(words(text.slice(done, match.index), marks), ...changed);
      done = match.index + match[0].length;
    }
    return [...result, words(text.slice(done), marks)];
  });
}

export function withAddressesLinked(inlines: readonly Inline[]): Inline[] {
  return replaceInText(inlines, BARE_URL, ([found]) => {
    const url = trimUrl(found);
    return url.endsWith("//") ? undefined : [link(url), words(found.slice(url.length))];
  });
}

export function plainMarkupOf(inlines: readonly Inline[]): string {
  return inlines.map((it) => (it.kind === "link" ? linkMarkup(it.url, labelOf(it)) : it.text)).join("");
}

/** Literal text and links, from a service that showed bare addresses as links too. */
export function inlinePassage(
  inlines: readonly Inline[],
  plain = linkBareUrls(plainMarkupOf(inlines)),
): Passage {
  return {
    plain,
    needsMarkdown: plain.includes("<") && wouldBeMisparsed(inlines),
    blocks: () => paragraphOf(withAddressesLinked(inlines)),
  };
}

export function textPassage(text: string): Passage {
  return inlinePassage([words(text)]);
}

/** Each link on a line of its own. */
export function linksPassage(links: readonly Inline[]): Passage {
  const inlines = links.flatMap((it, index) => (index > 0 ? [words("\n"), it] : [it]));
  return { plain: plainMarkupOf(inlines), needsMarkdown: false, blocks: () => paragraphOf(inlines) };
}

/** Parses Markdown's links and images in the text, and no other Markdown. */
export function markdownLinksPassage(inlines: readonly Inline[]): Passage {
  const linked = replaceInText(inlines, MARKDOWN_LINK, ([, label, target]) => {
    const url = linkableUrl(target);
    return url ? [link(url, label)] : undefined;
  });
  return inlinePassage(linked, linkMarkdown(plainMarkupOf(inlines)));
}

/** Links the bare URLs in a passage, for HTML that was generated from plain text. */
export function withBareLinks(passage: Passage): Passage {
  return {
    ...passage,
    plain: linkBareUrls(passage.plain),
    blocks: () => mapParagraphs(passage.blocks(), withAddressesLinked),
  };
}
