import MarkdownIt, { type MarkdownIt as Parser, type Token } from "markdown-it";
import cjkFriendly from "markdown-it-cjk-friendly";
import { withoutForbiddenCharacters } from "../../model/decode";
import { isSafeLink } from "../../model/links";
import { mostTableCells } from "../../model/table-cells";
import { escapeHtml, escapeText } from "./html";
import { bareAddresses } from "./markdown-addresses";
import { tables } from "./markdown-tables";
import { textToHtml } from "./markup";

const MAX_NESTING = 20;
const MAX_CELLS = 20_000;

function createParser(): Parser {
  // Link definitions are disabled because they hide a typed line, and setext headings because they surprise authors.
  const parser = new MarkdownIt("commonmark", { html: false, maxNesting: MAX_NESTING })
    .enable("strikethrough")
    .disable(["reference", "lheading"])
    .use(cjkFriendly)
    .use(bareAddresses);
  parser.normalizeLinkText = (url) => url;
  // Reject `::`, since `<std::vector>` would otherwise be an autolink.
  parser.validateLink = (url) => (isSafeLink(url) && !/^[^:]*::/.test(url)) || /^\/(?!\/)/.test(url);
  return parser;
}

const parserWithoutTables = createParser();
let parserWithTables: Parser | undefined;

/** Tables stay text if they are too large, or so much of them is padding that they have more cells than characters. */
function parserFor(text: string): Parser {
  const cells = mostTableCells(text);
  if (cells === 0 || cells > Math.min(MAX_CELLS, text.length)) return parserWithoutTables;
  return (parserWithTables ??= createParser().use(tables));
}

function attribute(name: string, value: string | number | null | undefined): string {
  return value === null || value === undefined ? "" : ` ${name}="${escapeHtml(String(value))}"`;
}

function labelOf({ children }: Token): string {
  return (children ?? [])
    .map((it) => (it.type.endsWith("break") ? " " : it.children ? labelOf(it) : it.content))
    .join("");
}

/** Writes only allowed elements. It adds no whitespace between them, because pages preserve the author's whitespace. */
class HtmlWriter {
  html = "";
  private linkDepth = 0;
  private isLinkEmpty = false;
  private href = "";

  constructor(private readonly origin: string) {}

  add(tokens: readonly Token[]): void {
    for (const token of tokens) {
      if (token.type === "inline") this.add(token.children ?? []);
      else if (!token.hidden) this.html += this.markupOf(token);
    }
  }

  private markupOf(token: Token): string {
    const { type, tag, nesting, content, info } = token;
    switch (type) {
      case "text":
        return this.words(content);
      case "softbreak":
      case "hardbreak":
        return "<br/>";
      case "hr":
        return "<hr/>";
      case "code_inline":
        return `<code>${this.words(content)}</code>`;
      case "code_block":
      case "fence": {
        const language = /^[\w+#.-]+/.exec(info.trim())?.[0];
        const code = escapeText(content.replace(/\n$/, ""));
        return `<pre><code${attribute("class", language && `language-${language}`)}>${code}</code></pre>`;
      }
      // Headings are demoted, as a status sits inside the page's own outline.
      case "heading_open":
        return "<p><strong>";
      case "heading_close":
        return "</strong></p>";
      case "ordered_list_open":
        return `<ol${attribute("start", token.attrGet("start"))}>`;
      // A wide table scrolls, which a keyboard can do only to what it can focus.
      case "table_open":
        return '<table tabindex="0">';
      // Feed readers remove `style`, but keep `align`.
      case "th_open":
      case "td_open":
        return `<${tag}${attribute("align", /left|center|right/.exec(String(token.attrGet("style")))?.[0])}>`;
      case "link_open":
        return this.openLink(token, "href");
      case "link_close":
        return this.closeLink();
      // An image becomes a link, because pages load nothing from other hosts.
      case "image":
        return this.openLink(token, "src") + this.words(labelOf(token)) + this.closeLink();
      default:
        return nesting === 0 ? this.words(content) : `<${nesting < 0 ? "/" : ""}${tag}>`;
    }
  }

  private words(text: string): string {
    if (text.trim() !== "") this.isLinkEmpty = false;
    return escapeText(text);
  }

  private openLink(token: Token, source: "href" | "src"): string {
    if (this.linkDepth++ > 0) return "";
    const url = String(token.attrGet(source));
    this.href = url.startsWith("/") ? this.origin + url : url;
    this.isLinkEmpty = true;
    return `<a${attribute("href", this.href)} rel="noreferrer"${attribute("title", token.attrGet("title"))}>`;
  }

  private closeLink(): string {
    if (--this.linkDepth > 0) return "";
    return `${this.isLinkEmpty ? escapeText(this.href) : ""}</a>`;
  }
}

/** Renders Markdown as blocks that are valid as both HTML and XML. A link to `/PATH` uses the origin of `siteUrl`. */
export function markdownToHtml(text: string, siteUrl: string): string {
  const tokens = parserFor(text).parse(text, {});
  // The parser drops content that is nested deeper, so fall back to plain text.
  if (tokens.some(({ level, nesting }) => level + nesting >= MAX_NESTING)) return textToHtml(text);
  const writer = new HtmlWriter(new URL(siteUrl).origin);
  writer.add(tokens);
  // A character reference can produce a character that XML forbids.
  return withoutForbiddenCharacters(writer.html);
}
