import { attributeOf, htmlElements, parseHtml, type HtmlElement, type HtmlNode } from "../../foreign/html";
import { linkableUrl } from "../../foreign/link-markup";
import { nodesPassage, type Passage } from "../../foreign/passage";
import { parseUrl } from "../../model/parse-url";

/** A server shows a post at several paths, which all end in its number. */
const POST_PATH = /^\/(?:web\/|deck\/)?(?:@[^/]+|(?:(?:ap\/)?users\/[^/]+\/)?statuses)\/(\d+)\/?$/;

/** Returns the same key for every address of one post. */
export function postKeyOf(address: string): string {
  const url = parseUrl(address);
  const number = url && POST_PATH.exec(url.pathname)?.[1];
  return number ? `${url.host} ${number}` : address;
}

function textIn(nodes: readonly HtmlNode[]): string {
  return nodes
    .map((it) => ("value" in it ? it.value : "childNodes" in it ? textIn(it.childNodes) : ""))
    .join("");
}

function isHashtagLink(link: HtmlElement): boolean {
  const marks = `${attributeOf(link, "class")} ${attributeOf(link, "rel")}`;
  const isMarked = /\b(?:hash)?tag\b/.test(marks) || /\/tags?\/[^/]+$/.test(attributeOf(link, "href") ?? "");
  return isMarked && /^[#＃]\S+$/.test(textIn(link.childNodes));
}

/**
 * Reads a post's HTML so that it no longer leads to the old server. A hashtag becomes text, which the site links to
 * its own page of the tag. `newAddressOf` gives the permalink of one of the owner's posts.
 */
export function relinkedPassage(
  html: string,
  base: string | undefined,
  newAddressOf: (address: string) => string | undefined,
): Passage {
  const nodes = parseHtml(html);
  for (const link of [...htmlElements(nodes)].filter(({ tagName }) => tagName === "a")) {
    if (isHashtagLink(link)) {
      link.tagName = link.nodeName = "span";
      continue;
    }
    const href = linkableUrl(attributeOf(link, "href"), base);
    const moved = href && newAddressOf(href);
    if (!moved) continue;
    link.attrs = [{ name: "href", value: moved }];
    if (textIn(link.childNodes) === href) link.childNodes = [];
  }
  return nodesPassage(nodes, base);
}
