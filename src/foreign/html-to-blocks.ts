import {
  link,
  paragraphOf,
  words,
  type Block,
  type Inline,
  type List,
  type Mark,
  type Words,
} from "./blocks";
import { attributeOf, htmlElements, type HtmlElement, type HtmlNode } from "./html";
import { EMBEDDED, isShortenedLink, LINE, PARAGRAPH, pictureOf, shownText, UNREAD } from "./html-meaning";
import { alignmentOf, captionsOf, dataRowsOf } from "./html-tables";
import { linkableUrl } from "./link-markup";

export const CODE = /^(?:code|tt|kbd|samp)$/;
export const LIST = /^(?:ul|ol)$/;

const MARKS = new Map<string, Mark>([
  ...["strong", "b", "h1", "h2", "h3", "h4", "h5", "h6"].map((name) => [name, "strong"] as const),
  ...["em", "i"].map((name) => [name, "em"] as const),
  ...["del", "s", "strike"].map((name) => [name, "strike"] as const),
]);

/** Markdown has no syntax for these elements, so they are written as in plain markup. */
const SIGNS = new Map<string, [before: string, after: string]>([
  ["sup", ["^", ""]],
  ["rt", ["(", ")"]],
]);

/** The deepest nesting that our Markdown renderer accepts. A table takes three levels, a list two, and a quote one. */
const MAX_LEVELS = 18;
const MAX_LIST_START = 99_999_999;

/** The state that a node inherits from its ancestors. */
interface InheritedState {
  base: string | undefined;
  level: number;
  marks: readonly Mark[];
  kind: Words["kind"];
  isInLink: boolean;
}

function preformattedText(nodes: readonly HtmlNode[]): string {
  let [text, isLineOpen] = ["", false];
  const push = (more: string): void => {
    text += more;
    if (more !== "") isLineOpen = !more.endsWith("\n");
  };
  const add = (node: HtmlNode): void => {
    if ("value" in node) return push(node.value);
    if (!("tagName" in node) || UNREAD.test(node.tagName)) return;
    const isLine = PARAGRAPH.test(node.tagName) || LINE.test(node.tagName);
    if (node.tagName === "br" || (isLine && isLineOpen)) push("\n");
    if (node.tagName === "img") push(attributeOf(node, "alt") ?? "");
    node.childNodes.forEach(add);
    if (isLine && isLineOpen) push("\n");
  };
  nodes.forEach(add);
  return text;
}

function languageOf(pre: HtmlElement): string | undefined {
  const classes = [pre, ...pre.childNodes].map((it) => ("tagName" in it ? attributeOf(it, "class") : ""));
  return /(?:^|\s)lang(?:uage)?-([\w+#.-]+)/.exec(classes.join(" "))?.[1];
}

class BlockReader {
  private readonly blocks: Block[] = [];
  private inlines: Inline[] = [];

  finish(): Block[] {
    this.endParagraph();
    return this.blocks;
  }

  add(nodes: readonly HtmlNode[], setting: InheritedState): this {
    for (const [index, node] of nodes.entries()) {
      if ("tagName" in node) this.addElement(node, setting);
      else if ("value" in node) {
        const text = shownText(node.value, this.isAtLineStart(), nodes[index - 1]?.nodeName === "br");
        const isCode = setting.kind === "code" && !/[\r\n]/.test(node.value);
        this.addWords(isCode ? node.value : text, setting);
      }
    }
    return this;
  }

  private isAtLineStart(): boolean {
    const last = this.inlines.at(-1);
    return !last || (last.kind === "text" && last.text.endsWith("\n"));
  }

  private addWords(text: string, { kind, marks }: InheritedState): void {
    if (text !== "") this.inlines.push({ kind, text, marks });
  }

  private endParagraph(): void {
    this.blocks.push(...paragraphOf(this.inlines));
    this.inlines = [];
  }

  private addBlock(block: Block): void {
    this.endParagraph();
    this.blocks.push(block);
  }

  private addElement(element: HtmlElement, outer: InheritedState): void {
    const { tagName, childNodes } = element;
    if (UNREAD.test(tagName)) return;
    if (tagName === "br") return void this.inlines.push(words("\n", outer.marks));
    const href = tagName === "a" ? linkableUrl(attributeOf(element, "href"), outer.base) : undefined;
    if (href && !outer.isInLink) return this.addLink(href, element, outer);
    if (!outer.isInLink && this.addAsBlock(element, outer)) return;
    if (EMBEDDED.test(tagName)) this.addEmbedded(element, outer);

    const mark = MARKS.get(tagName);
    const marks = mark && !outer.marks.includes(mark) ? [...outer.marks, mark] : outer.marks;
    const setting = { ...outer, marks, kind: CODE.test(tagName) ? "code" : outer.kind };
    const [before = "", after = ""] = SIGNS.get(tagName) ?? [];
    this.addEdge(tagName, outer);
    this.addWords(before, setting);
    this.add(childNodes, setting);
    this.addWords(after, setting);
    this.addEdge(tagName, outer);
  }

  /** Adds `element` if it is a block-level one, and returns whether it was. */
  private addAsBlock(element: HtmlElement, setting: InheritedState): boolean {
    const { tagName, childNodes } = element;
    const level = setting.level + (tagName === "table" ? 3 : tagName === "blockquote" ? 1 : 2);
    if (tagName === "hr") this.addBlock({ kind: "rule" });
    else if (tagName === "pre") this.addCode(element, setting);
    else if (level > MAX_LEVELS) return false;
    else if (LIST.test(tagName)) this.addList(element, { ...setting, level });
    else if (tagName === "table") return this.addTable(element, setting);
    else if (tagName !== "blockquote") return false;
    else this.addBlock({ kind: "quote", blocks: blocksIn(childNodes, { ...setting, level }) });
    return true;
  }

  private addEdge(tagName: string, { isInLink }: InheritedState): void {
    if (PARAGRAPH.test(tagName) && !isInLink) this.endParagraph();
    else if (PARAGRAPH.test(tagName) || LINE.test(tagName)) {
      if (!this.isAtLineStart()) this.inlines.push(words("\n"));
    } else if (/^t[dh]$/.test(tagName) && !this.isAtLineStart()) {
      const last = this.inlines.at(-1);
      if (last?.kind !== "text" || !last.text.endsWith(" ")) this.inlines.push(words(" "));
    }
  }

  /** A code block cannot contain links, so they are added after it. */
  private addCode(pre: HtmlElement, { base }: InheritedState): void {
    this.addBlock({ kind: "code", text: preformattedText(pre.childNodes), language: languageOf(pre) });
    for (const element of htmlElements(pre.childNodes)) {
      const url = linkableUrl(attributeOf(element, element.tagName === "a" ? "href" : "src"), base);
      if (url && !UNREAD.test(element.tagName)) this.inlines.push(link(url), words("\n"));
    }
    this.endParagraph();
  }

  private addList(element: HtmlElement, setting: InheritedState): void {
    const written = parseInt(attributeOf(element, "start") ?? "");
    const start = written >= 0 && written <= MAX_LIST_START ? written : 1;
    const list: List = { kind: "list", isLoose: false, items: [] };
    if (element.tagName === "ol") list.start = start;
    const items: HtmlNode[][] = [];
    const beforeItems: HtmlNode[] = [];
    for (const node of element.childNodes) {
      // Some editors put a nested list next to the item that it belongs to, instead of inside it.
      if (!("tagName" in node) || node.tagName !== "li") (items.at(-1) ?? beforeItems).push(node);
      else items.push([...node.childNodes]);
    }
    list.isLoose = items.some((nodes) => nodes.some(({ nodeName }) => nodeName === "p"));
    list.items = items.map((nodes) => blocksIn(nodes, setting));
    this.endParagraph();
    this.add(beforeItems, setting).endParagraph();
    if (items.length > 0) this.addBlock(list);
  }

  /** Adds `table` if Markdown can write it, and returns whether it can. */
  private addTable(table: HtmlElement, setting: InheritedState): boolean {
    const rows = dataRowsOf(table);
    if (!rows) return false;
    const inlinesOf = ({ childNodes }: HtmlElement): Inline[] =>
      blocksIn(childNodes, setting).flatMap((it) =>
        it.kind === "paragraph" ? [...it.inlines, words(" ")] : [],
      );
    this.endParagraph();
    this.add(captionsOf(table), setting).addBlock({
      kind: "table",
      alignments: rows[0]?.map(alignmentOf) ?? [],
      rows: rows.map((row) => row.map(inlinesOf)),
    });
    return true;
  }

  private addLink(url: string, element: HtmlElement, setting: InheritedState): void {
    const { childNodes } = element;
    const { base, marks } = setting;
    const inside = [...htmlElements(childNodes)];
    const { inlines } = new BlockReader().add(childNodes, { ...setting, marks: [], isInLink: true });
    const label = isShortenedLink(inside) ? [] : inlines.filter((it) => it.kind !== "link");
    const [first, last] = [childNodes[0], inlines.at(-1)];
    if (first && /^\s/.test(preformattedText([first])) && !this.isAtLineStart())
      this.inlines.push(words(" ", marks));
    this.inlines.push({ kind: "link", url, label, title: attributeOf(element, "title"), marks });
    for (const embedded of inside.filter(({ tagName }) => EMBEDDED.test(tagName))) {
      const source = linkableUrl(attributeOf(embedded, "src"), base);
      if (source && source !== url) this.inlines.push(words(" ", marks), link(source, "", marks));
    }
    if (last?.kind === "text" && /\s/.test(last.text.at(-1) ?? "")) this.inlines.push(words(" ", marks));
  }

  private addEmbedded(element: HtmlElement, setting: InheritedState): void {
    const { source, description } = pictureOf(element, setting.base);
    if (source && !setting.isInLink) this.inlines.push(link(source, description, setting.marks));
    else this.addWords(description, setting);
  }
}

function blocksIn(nodes: readonly HtmlNode[], setting: InheritedState): Block[] {
  return new BlockReader().add(nodes, setting).finish();
}

/** Converts HTML to blocks, keeping everything that Markdown can show. */
export function htmlToBlocks(nodes: readonly HtmlNode[], base?: string): Block[] {
  return blocksIn(nodes, { base, level: 0, marks: [], kind: "text", isInLink: false });
}
