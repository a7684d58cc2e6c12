import { parseUrl } from "../model/parse-url";
import { attributeOf, htmlElements, parseHtml } from "../foreign/html";
import { decodeBytes } from "../model/decode";
import { UNLISTED_DATA } from "../model/routes";
import type { Fetcher } from "./fetcher";

const REFRESH_AT_ONCE = /^\s*0\s*[;,]\s*url\s*=\s*(.+)$/is;

/**
 * Returns where the status of the page at `address` is to be read, if not in the collection that the server's header
 * names: at its new permalink if it has moved, or in its own document if it is unlisted.
 */
export async function forwardedTo(fetcher: Fetcher, address: string): Promise<string | undefined> {
  const { url, status, mediaType, body } = await fetcher.request("GET", address);
  if (status >= 300 || mediaType !== "text/html") return undefined;
  const elements = [...htmlElements(parseHtml(decodeBytes(body).text))];
  const find = (tagName: string, attribute: string, value: string): (typeof elements)[number] | undefined =>
    elements.find((it) => it.tagName === tagName && attributeOf(it, attribute)?.toLowerCase() === value);
  const data = find("link", "rel", "meta");
  const dataAddress = data && attributeOf(data, "href");
  if (dataAddress?.includes(`${UNLISTED_DATA}/`)) return parseUrl(dataAddress, url)?.href;
  const refresh = find("meta", "http-equiv", "refresh");
  // Use the refresh target: unlike the canonical URL, it stays on a mirror of the site.
  const target = refresh && REFRESH_AT_ONCE.exec(attributeOf(refresh, "content") ?? "")?.[1];
  return target && find("link", "rel", "canonical") ? parseUrl(target, url)?.href : undefined;
}
