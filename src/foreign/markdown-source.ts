import type { MarkdownIt } from "markdown-it";
import { mostTableCells } from "../model/table-cells";
import { words } from "./blocks";
import { markdownLinksPassage, type Passage } from "./passage";

const WORDS_AND_LINKS =
  /^(?:paragraph_open|paragraph_close|inline|text|softbreak|link_open|link_close|image)$/;

let parser: MarkdownIt | undefined;

/** Reads a file that is already Markdown. It is kept as typed, unless it has only text and links. */
export async function markdownPassage(text: string): Promise<Passage> {
  const { default: Parser } = await import("markdown-it");
  const { default: cjkFriendly } = await import("markdown-it-cjk-friendly");
  // Without `text_join`, escapes and character references keep a type of their own.
  parser ??= new Parser("commonmark", { html: false })
    .use(cjkFriendly)
    .enable("strikethrough")
    .disable(["reference", "lheading", "text_join"]);
  const tokens = parser.parse(text, {}).flatMap((token) => [token, ...(token.children ?? [])]);
  const { plain, needsMarkdown } = markdownLinksPassage([words(text)]);
  return {
    plain,
    needsMarkdown:
      needsMarkdown || mostTableCells(text) > 0 || tokens.some(({ type }) => !WORDS_AND_LINKS.test(type)),
    blocks: () => [{ kind: "markdown", text }],
  };
}
