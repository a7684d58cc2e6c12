import { runInNewContext } from "node:vm";
import { mf2 } from "microformats-parser";
import { serializeOuter } from "parse5";
import { parseUrl } from "../../../model/parse-url";
import { attributeOf, htmlElements, parseHtml, type HtmlElement } from "../../../foreign/html";
import { isWebAddress } from "../../../model/links";
import type { Fetched } from "../../../network/guarded-fetch";
import { decodePage } from "./decode-page";

type Microformats = Pick<ReturnType<typeof mf2>, "items" | "rels">;
export type Item = Microformats["items"][number];

export interface ParsedPage extends Microformats {
  url: string;
  /** What its relative addresses start from. */
  base: string;
  elements: HtmlElement[];
}

/** Nested microformats can be made to take any time. */
const MAX_MILLISECONDS = 1000;
export const MAX_URL_LENGTH = 2000;
const ADDRESS_ATTRIBUTES = ["href", "src", "data", "poster"];

/** An address without its fragment and its final slash. */
export function comparable(address: string, base?: string): string | undefined {
  return parseUrl(address, base)?.href.replace(/\/?(?:#.*)?$/s, "");
}

export function isSameAddress(one: string, other: string): boolean {
  const first = comparable(one);
  return first !== undefined && first === comparable(other);
}

function baseOf(elements: readonly HtmlElement[], url: string): string {
  const [written = ""] = elements.flatMap((it) =>
    it.tagName === "base" ? (attributeOf(it, "href") ?? []) : [],
  );
  const base = parseUrl(written, url)?.href ?? url;
  return isWebAddress(base) && base.length <= MAX_URL_LENGTH ? base : url;
}

/** The microformats parser gives up on a whole page for a relative `<base>`, or for one malformed address. */
function dropUnusableAddresses(elements: readonly HtmlElement[], base: string): void {
  for (const element of elements) {
    element.attrs = element.attrs.filter(
      ({ name, value }) =>
        !ADDRESS_ATTRIBUTES.includes(name) || (element.tagName !== "base" && parseUrl(value, base)),
    );
  }
}

function microformatsIn(html: string, baseUrl: string): Microformats {
  try {
    const read = (): Microformats => mf2(html, { baseUrl });
    return runInNewContext("read()", { read }, { timeout: MAX_MILLISECONDS }) as Microformats;
  } catch {
    return { items: [], rels: {} };
  }
}

export function parsePage(page: Fetched): ParsedPage {
  const nodes = parseHtml(decodePage(page));
  const elements = [...htmlElements(nodes)];
  const base = baseOf(elements, page.url);
  dropUnusableAddresses(elements, base);
  const { items, rels } = microformatsIn(nodes.map((node) => serializeOuter(node)).join(""), base);
  return { url: page.url, base, elements, items, rels };
}

/** Those of one type among `items` and their descendants. One that is a property's value is no descendant. */
export function itemsOfType(items: readonly Item[], type: string): Item[] {
  return items.flatMap((item) => [
    ...(item.type?.includes(type) ? [item] : []),
    ...itemsOfType(item.children ?? [], type),
  ]);
}

/** A property's plain values, and the addresses of those that are microformats themselves. */
export function textsOf(item: Item | undefined, name: string): string[] {
  return (item?.properties[name] ?? []).flatMap((value) => {
    if (typeof value === "string") return value;
    const own = typeof value.value === "string" ? [value.value] : [];
    return "properties" in value ? [...textsOf(value, "url"), ...own] : own;
  });
}

export function hasAddress(item: Item, name: string, address: string): boolean {
  return textsOf(item, name).some((it) => isSameAddress(it, address));
}
