import LinkHeader from "http-link-header";
import { parseUrl } from "../../../model/parse-url";
import { attributeOf, htmlElements, parseHtml } from "../../../foreign/html";
import type { Fetched } from "../../../network/guarded-fetch";
import { decodePage } from "./decode-page";

function isEndpoint(rel = ""): boolean {
  return rel.toLowerCase().split(/\s+/).includes("webmention");
}

function inHeader({ headers }: Fetched): string | undefined {
  try {
    return LinkHeader.parse(headers.get("Link") ?? "").refs.find(({ rel }) => isEndpoint(rel))?.uri;
  } catch {
    return undefined;
  }
}

export function isHtml({ headers }: Fetched): boolean {
  return /html/i.test(headers.get("Content-Type") ?? "html");
}

function inPage(page: Fetched): string | undefined {
  const html = isHtml(page) ? decodePage(page) : "";
  if (!/webmention/i.test(html)) return undefined;
  for (const element of htmlElements(parseHtml(html))) {
    const href = attributeOf(element, "href");
    if (
      ["link", "a"].includes(element.tagName) &&
      isEndpoint(attributeOf(element, "rel")) &&
      href !== undefined
    )
      return href;
  }
  return undefined;
}

/** Where a page takes mentions, if it does. */
export function endpointOf(page: Fetched): string | undefined {
  const written = inHeader(page) ?? inPage(page);
  return written === undefined ? undefined : parseUrl(written, page.url)?.href;
}
