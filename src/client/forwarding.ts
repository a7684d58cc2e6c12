import { parseUrl } from "../model/parse-url";
import { attributeOf, htmlElements, parseHtml } from "../foreign/html";
import { decodeBytes } from "../model/decode";
import type { Fetcher } from "./fetcher";

const REFRESH_AT_ONCE = /^\s*0\s*[;,]\s*url\s*=\s*(.+)$/is;

/** Returns the redirect target of the page at `address`, if it is the former permalink of a moved status. */
export async function forwardedTo(fetcher: Fetcher, address: string): Promise<string | undefined> {
  const { url, status, mediaType, body } = await fetcher.request("GET", address);
  if (status >= 300 || mediaType !== "text/html") return undefined;
  const elements = [...htmlElements(parseHtml(decodeBytes(body).text))];
  const find = (tagName: string, attribute: string, value: string): (typeof elements)[number] | undefined =>
    elements.find((it) => it.tagName === tagName && attributeOf(it, attribute)?.toLowerCase() === value);
  const refresh = find("meta", "http-equiv", "refresh");
  // Use the refresh target: unlike the canonical URL, it stays on a mirror of the site.
  const target = refresh && REFRESH_AT_ONCE.exec(attributeOf(refresh, "content") ?? "")?.[1];
  return target && find("link", "rel", "canonical") ? parseUrl(target, url)?.href : undefined;
}
