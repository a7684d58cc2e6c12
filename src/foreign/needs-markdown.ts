import { isSafeLink, LINK_MARKUP } from "../model/links";
import { everyBlock, labelOf, type Block, type Inline } from "./blocks";
import { linkMarkup } from "./link-markup";

/** People put these in angle brackets, and mean them as links. */
const ADDRESS = /^(?:[a-z][a-z\d+.-]*:\/\/|mailto:)/i;
/** A sentinel that no text contains. It distinguishes a real label from text that looks like one. */
const REAL_LABEL = "\uFFFF";

/** Whether plain markup would parse some literal text as a link or a label. */
export function wouldBeMisparsed(inlines: readonly Inline[]): boolean {
  const parts = inlines.map((it) => {
    if (it.kind !== "link") return it.text;
    return linkMarkup(it.url, labelOf(it)).endsWith(">") ? "<a://b>" : `<a://b>="${REAL_LABEL}"`;
  });
  return [...parts.join("").matchAll(LINK_MARKUP)].some(
    ([, url = "", label = REAL_LABEL]) => isSafeLink(url) && (label !== REAL_LABEL || !ADDRESS.test(url)),
  );
}

function hasCode(inline: Inline): boolean {
  return inline.kind === "link"
    ? inline.label.some(hasCode)
    : inline.kind === "code" && inline.text.trim() !== "";
}

/** Whether there is code, a list, a table, or text that plain markup would misparse. Anything else is fine as plain markup. */
export function needsMarkdown(blocks: readonly Block[]): boolean {
  return [...everyBlock(blocks)].some((block) => {
    if (block.kind === "code") return block.text.trim() !== "";
    if (block.kind === "list") return block.items.some((item) => item.length > 0);
    if (block.kind === "table") return true;
    if (block.kind !== "paragraph") return false;
    return block.inlines.some(hasCode) || wouldBeMisparsed(block.inlines);
  });
}
