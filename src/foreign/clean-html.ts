// Other people's HTML is written anew from a closed list of elements, so that nothing of theirs can run or load.
import { withoutForbiddenCharacters } from "../model/decode";
import { isWebAddress } from "../model/links";
import { parseUrl } from "../model/parse-url";
import { UserError } from "../model/problem";
import { attributeOf, parseHtml, type HtmlElement, type HtmlNode } from "./html";

const KEPT = new Set(
  "p blockquote pre code ul ol li strong em b i u s del sub sup ruby rt rp table thead tbody tr th td".split(
    " ",
  ),
);
/** Blocks that become paragraphs, so that their words do not run together. */
const BLOCKS = new Set("div section article figure figcaption dt dd details summary caption".split(" "));
/** What these hold is not meant to be read as text. */
const DROPPED = new Set(
  "head script style template noscript iframe object embed svg math textarea select button video audio".split(
    " ",
  ),
);
/** The classes by which Mastodon's apps know a mention or a tag, and shorten an address. */
const CLASSES = new Set(["mention", "hashtag", "h-card", "u-url", "invisible", "ellipsis"]);
const MAX_LENGTH = 200_000;
const MAX_PASSES = 5;

export interface CleanedHtml {
  html: string;
  /** The pictures that it showed. They are taken out, as the reader's browser must ask no other host. */
  images: { url: string; description?: string }[];
}

function escaped(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function classOf(element: HtmlElement): string {
  const names = (attributeOf(element, "class") ?? "").split(/\s+/).filter((it) => CLASSES.has(it));
  return names.length > 0 ? ` class="${[...new Set(names)].join(" ")}"` : "";
}

class Cleaner {
  readonly images: CleanedHtml["images"] = [];

  constructor(private readonly base: string | undefined) {}

  all(nodes: readonly HtmlNode[]): string {
    return nodes
      .map((node) => ("tagName" in node ? this.element(node) : "value" in node ? escaped(node.value) : ""))
      .join("");
  }

  private element(element: HtmlElement): string {
    const name = element.tagName;
    if (DROPPED.has(name)) return "";
    if (name === "br" || name === "hr") return "<br>";
    if (name === "img") return this.image(element);
    const inside = this.all(element.childNodes);
    // A parser drops one line break at the start of this.
    if (name === "pre" && inside.startsWith("\n")) return `<pre>\n${inside}</pre>`;
    if (KEPT.has(name)) return `<${name}>${inside}</${name}>`;
    if (name === "a") return this.link(element, inside);
    if (name === "span" && classOf(element)) return `<span${classOf(element)}>${inside}</span>`;
    if (inside.trim() === "" || /<(?:p|ul|ol|blockquote|pre|table)>/.test(inside)) return inside;
    if (/^h[1-6]$/.test(name)) return `<p><strong>${inside}</strong></p>`;
    return BLOCKS.has(name) ? `<p>${inside}</p>` : inside;
  }

  private link(element: HtmlElement, inside: string): string {
    const href = this.addressIn(element, "href");
    if (!href || inside === "") return inside;
    const attributes = `href="${escaped(href).replaceAll('"', "&quot;")}"${classOf(element)}`;
    return `<a ${attributes} rel="nofollow noopener noreferrer">${inside}</a>`;
  }

  private image(element: HtmlElement): string {
    const [url, description] = [this.addressIn(element, "src"), attributeOf(element, "alt")];
    // Some servers draw an emoji as a picture, and a single pixel is there to count readers.
    if (/emoji|smiley/.test(attributeOf(element, "class") ?? "")) return escaped(description ?? "");
    if (url && !/^[01]$/.test(attributeOf(element, "width") ?? "")) this.images.push({ url, description });
    return "";
  }

  private addressIn(element: HtmlElement, name: string): string | undefined {
    const written = attributeOf(element, name);
    const url = written === undefined ? undefined : parseUrl(written, this.base)?.href;
    return url && isWebAddress(url) ? url : undefined;
  }
}

function cleanOnce(html: string, base?: string): CleanedHtml {
  const cleaner = new Cleaner(base);
  try {
    return { html: withoutForbiddenCharacters(cleaner.all(parseHtml(html))).trim(), images: cleaner.images };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // It is nested too deeply to parse, but its words can still be read.
    return cleanOnce(html.replace(/<[^<>]*>|</g, " "));
  }
}

/** Relative links are resolved against `base`. */
export function cleanHtml(written: string, base?: string): CleanedHtml {
  let before = written.slice(0, MAX_LENGTH);
  const cleaned = cleanOnce(before, base);
  // Taking an element out can leave a nesting that a browser would read otherwise, such as a link in a link.
  for (let pass = 1; pass < MAX_PASSES && cleaned.html !== before; pass++) {
    before = cleaned.html;
    cleaned.html = cleanOnce(before).html;
  }
  return cleaned;
}
