import { attributeOf, htmlElements, parseHtml } from "../../foreign/html";
import { isWebAddress } from "../../model/links";
import { siteUrlOf } from "../../model/references";
import type { Page } from "../store/announcements";

const MAX_LINKS = 100;

/** The permalink of a status, with the pages elsewhere that it answers or links to. `content` is its HTML. */
export function pageOf(
  siteUrls: readonly string[],
  url: string,
  content: string,
  replyTo: string | undefined,
): Page {
  const linked = [...htmlElements(parseHtml(content))].map((element) => attributeOf(element, "href"));
  const links = [...new Set([replyTo, ...linked])].filter(
    (link): link is string => link !== undefined && isWebAddress(link) && !siteUrlOf(siteUrls, `${link}/`),
  );
  return { url, links: links.slice(0, MAX_LINKS) };
}
