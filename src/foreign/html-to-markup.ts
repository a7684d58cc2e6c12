import { cleanText, oneLine } from "../model/decode";
import { LINK_MARKUP } from "../model/links";
import { attributeOf, htmlElements, parseHtml, type HtmlElement, type HtmlNode } from "./html";
import { EMBEDDED, isShortenedLink, LINE, PARAGRAPH, pictureOf, shownText, UNREAD } from "./html-meaning";
import { linkableUrl, linkMarkup } from "./link-markup";

/** Formatting that changes the meaning of text, and its plain-text equivalent. */
const MARKS = new Map<string, [before: string, after: string]>([
  ["del", ["~~", "~~"]],
  ["s", ["~~", "~~"]],
  ["strike", ["~~", "~~"]],
  ["sup", ["^", ""]],
  ["rt", ["(", ")"]],
]);

class MarkupWriter {
  private readonly parts: string[] = [];
  /** By ordered list. */
  private readonly nextNumbers = new Map<HtmlElement, number>();

  constructor(
    private readonly base: string | undefined,
    private readonly isInLink = false,
  ) {}

  text(): string {
    const lines = this.parts.join("").split("\n");
    return cleanText(
      lines
        .map((line) => line.trimEnd())
        .join("\n")
        .replace(/\n{3,}/g, "\n\n"),
    );
  }

  add(nodes: readonly HtmlNode[], isPreformatted = false): this {
    for (const [index, node] of nodes.entries()) {
      if ("tagName" in node) this.addElement(node, isPreformatted || node.tagName === "pre");
      else if ("value" in node) this.addText(node.value, isPreformatted, nodes[index - 1]?.nodeName === "br");
    }
    return this;
  }

  private isAtLineStart(): boolean {
    return this.parts.at(-1)?.endsWith("\n") ?? true;
  }

  private push(text: string): void {
    if (text !== "") this.parts.push(text);
  }

  private addText(text: string, isPreformatted: boolean, followsBreak = false): void {
    this.push(isPreformatted ? text : shownText(text, this.isAtLineStart(), followsBreak));
  }

  private addElement(element: HtmlElement, isPreformatted: boolean): void {
    const { tagName, childNodes, parentNode } = element;
    if (UNREAD.test(tagName)) return;
    if (tagName === "br") return this.push("\n");
    const href = tagName === "a" ? linkableUrl(attributeOf(element, "href"), this.base) : undefined;
    if (href) return this.addLink(href, element);
    if (EMBEDDED.test(tagName)) this.addEmbedded(element);

    const isInItem = parentNode?.nodeName === "li";
    if (tagName !== "p" || !isInItem) this.addEdge(tagName, isInItem);
    const [before, after] =
      tagName === "li" ? [this.bulletOf(element), ""] : (MARKS.get(tagName) ?? ["", ""]);
    this.push(before);
    if (tagName === "blockquote")
      this.push(
        new MarkupWriter(this.base)
          .add(childNodes)
          .text()
          .replace(/^(?=.)/gm, "> "),
      );
    else this.add(childNodes, isPreformatted);
    this.push(after);
    this.addEdge(tagName, isInItem);
  }

  private bulletOf({ parentNode: list }: HtmlElement): string {
    if (!list || !("tagName" in list) || list.tagName !== "ol") return "- ";
    const number = this.nextNumbers.get(list) ?? (parseInt(attributeOf(list, "start") ?? "") || 1);
    this.nextNumbers.set(list, number + 1);
    return `${number}. `;
  }

  /** Adds the separator between an element and its neighbours. A list stays one paragraph, whatever its items hold. */
  private addEdge(tagName: string, isInItem: boolean): void {
    if (PARAGRAPH.test(tagName) && !isInItem) this.push("\n\n");
    else if (this.isAtLineStart()) return;
    else if (PARAGRAPH.test(tagName) || LINE.test(tagName)) this.push("\n");
    else if (/^t[dh]$/.test(tagName) && !this.parts.at(-1)?.endsWith(" ")) this.push(" ");
  }

  private addLink(href: string, { childNodes }: HtmlElement): void {
    const inside = [...htmlElements(childNodes)];
    const label = new MarkupWriter(this.base, true).add(childNodes).text();
    const [first, last] = [childNodes[0], childNodes.at(-1)].map((node) =>
      node && "value" in node ? node.value : "",
    );
    if (/^\s/.test(first ?? "")) this.addText(" ", false);
    this.push(linkMarkup(href, isShortenedLink(inside) ? "" : label));
    for (const embedded of inside.filter(({ tagName }) => EMBEDDED.test(tagName))) {
      const source = linkableUrl(attributeOf(embedded, "src"), this.base);
      if (source && source !== href) this.push(` ${linkMarkup(source)}`);
    }
    if (/\s/.test(last?.at(-1) ?? "")) this.push(" ");
  }

  /** Nothing is fetched, so a picture becomes a link to it. */
  private addEmbedded(element: HtmlElement): void {
    const { source, description } = pictureOf(element, this.base);
    this.push(source && !this.isInLink ? linkMarkup(source, description) : description);
  }
}

/** The words, paragraphs and links of `nodes`, as plain markup. */
export function nodesToMarkup(nodes: readonly HtmlNode[], base?: string): string {
  return new MarkupWriter(base).add(nodes).text();
}

export function htmlToMarkup(html: string, base?: string): string {
  return nodesToMarkup(parseHtml(html), base);
}

/** The words of `html` on one line, for a title. */
export function htmlToLine(html: string): string {
  return oneLine(
    new MarkupWriter(undefined)
      .add(parseHtml(html))
      .text()
      .replace(LINK_MARKUP, (_, url: string, label?: string) => label ?? url),
  );
}
