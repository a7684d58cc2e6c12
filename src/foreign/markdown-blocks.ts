import type { Block, Inline, List, Table } from "./blocks";
import { backticksAround, markdownInlines } from "./markdown-inline";
import { cleaned } from "./markdown-tokens";

function prefixed(text: string, first: string, others: string): string {
  const lines = text.split("\n").map((line, index) => {
    const prefix = index === 0 ? first : others;
    return line === "" ? prefix.trimEnd() : prefix + line;
  });
  return lines.join("\n");
}

/** `isSecond` selects the alternative marker, which is the only way to keep a list from merging with the one before. */
function markdownList({ start, isLoose, items }: List, isSecond: boolean): string {
  const written = items.map((item, index) => {
    const marker =
      start === undefined ? (isSecond ? "+ " : "- ") : `${start + index}${isSecond ? ")" : "."} `;
    const text = joinBlocks(item, !isLoose);
    // Three dashes alone on a line are a rule.
    const content = /^- -(?:\n|$)/.test(text) ? `\n${text}` : text;
    return prefixed(content, marker, " ".repeat(marker.length));
  });
  return written.join(isLoose ? "\n\n" : "\n");
}

const DELIMITERS = { none: "---", left: ":--", center: ":-:", right: "--:" };

function markdownCell(cell: readonly Inline[]): string {
  const onOneLine = cell.map((it) =>
    it.kind === "link" ? it : { ...it, text: it.text.replace(/[\r\n]/g, " ") },
  );
  // A bar ends a cell even inside code or a link.
  return markdownInlines(onOneLine, "cell").replaceAll("|", "\\|");
}

function markdownTable({ alignments, rows }: Table): string {
  const [head = [], ...body] = rows.map((row) => row.map(markdownCell));
  const delimiters = alignments.map((it) => DELIMITERS[it ?? "none"]);
  return [head, delimiters, ...body].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function markdownBlock(block: Block, isSecondList: boolean): string {
  switch (block.kind) {
    case "paragraph":
      return markdownInlines(block.inlines);
    case "list":
      return markdownList(block, isSecondList);
    case "table":
      return markdownTable(block);
    case "quote":
      return prefixed(joinBlocks(block.blocks, false), "> ", "> ");
    case "code": {
      const code = cleaned(block.text);
      const fence = backticksAround(code, 3);
      return `${fence}${block.language ?? ""}\n${code && `${code}\n`}${fence}`;
    }
    case "rule":
      return "***";
    case "markdown":
      return block.text;
  }
}

/** Whether `block`, written as `text` on the line after `previous`, would be parsed as its continuation. */
function continuesPrevious(previous: Block, block: Block, text: string): boolean {
  if (previous.kind === "code" || previous.kind === "rule") return false;
  if (previous.kind === "table" || block.kind === "table") return true;
  if (block.kind === "list") return previous.kind === "paragraph" && !/^(?:[-+]|1[.)]) /.test(text);
  return block.kind === "paragraph" || (block.kind === "quote" && previous.kind === "quote");
}

function joinBlocks(blocks: readonly Block[], isTight: boolean): string {
  let [joined, isSecondList] = ["", false];
  let previous: Block | undefined;
  for (const block of blocks) {
    const followsSameKind =
      block.kind === "list" && previous?.kind === "list" && typeof block.start === typeof previous.start;
    const usesOtherMarker: boolean = followsSameKind && !isSecondList;
    const text = markdownBlock(block, usesOtherMarker);
    if (text === "") continue;
    if (previous) joined += isTight && !continuesPrevious(previous, block, text) ? "\n" : "\n\n";
    joined += text;
    [previous, isSecondList] = [block, usesOtherMarker];
  }
  return joined;
}

/** Returns Markdown that renders as `blocks`. */
export function blocksToMarkdown(blocks: readonly Block[]): string {
  return joinBlocks(blocks, false);
}
