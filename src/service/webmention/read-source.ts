import { runInNewContext } from "node:vm";
import { mf2 } from "microformats-parser";
import { attributeOf, htmlElements, parseHtml, type HtmlElement } from "../../foreign/html";
import { decodeBytes } from "../../model/decode";
import { isWebAddress } from "../../model/links";
import type { StrangerResponse } from "../../model/response";
import type { Fetched } from "../../network/guarded-fetch";
import { strangersLine, strangersText } from "../responses/strangers-words";
import { isHtml } from "./discovery";

type Item = ReturnType<typeof mf2>["items"][number];
export type Mention = Pick<StrangerResponse, "kind" | "url" | "author" | "text"> & { published?: string };

const KINDS = { "in-reply-to": "reply", "like-of": "like", "repost-of": "boost" } as const;
/** Nested microformats can be made to take any time. */
const MOST_MILLISECONDS = 1000;

function comparable(address: string, base?: string): string | undefined {
  return URL.canParse(address, base) ? new URL(address, base).href.replace(/\/?(?:#.*)?$/s, "") : undefined;
}

function itemsIn(html: string, baseUrl: string): Item[] {
  const withChildren = (item: Item): Item[] => [item, ...(item.children ?? []).flatMap(withChildren)];
  try {
    const read = (): Item[] => mf2(html, { baseUrl }).items.flatMap(withChildren);
    return runInNewContext("read()", { read }, { timeout: MOST_MILLISECONDS }) as Item[];
  } catch {
    return [];
  }
}

/** A property's plain values, and the addresses of those that are microformats themselves. */
function textsOf(item: Item | undefined, name: string): string[] {
  return (item?.properties[name] ?? []).flatMap((value) => {
    if (typeof value === "string") return value;
    const own = typeof value.value === "string" ? [value.value] : [];
    return "properties" in value ? [...textsOf(value, "url"), ...own] : own;
  });
}

/** A page can name anyone as its author, so only an address that the page lies below counts as theirs. */
function authorOf(items: readonly Item[], entry: Item | undefined, source: string): Mention["author"] {
  const [named] = entry?.properties.author ?? [];
  const card =
    typeof named === "object" && "properties" in named
      ? named
      : items.find(({ type }) => type?.includes("h-card"));
  const written = typeof named === "string" ? named : "";
  const home = [written, ...textsOf(card, "url")].find(
    (it) => isWebAddress(it) && source.startsWith(`${comparable(it)}/`),
  );
  const name = written && !isWebAddress(written) ? written : (textsOf(card, "name")[0] ?? "");
  const account = comparable(home ?? source) ?? source;
  const handle = home ? account.replace(/^https?:\/\//, "") : new URL(source).host;
  return { account, handle, name: strangersLine(name), url: account };
}

function linksTo(elements: readonly HtmlElement[], source: string, target: string): boolean {
  const base = elements.find(({ tagName }) => tagName === "base");
  const written = (base && attributeOf(base, "href")) ?? "";
  const from = URL.canParse(written, source) ? new URL(written, source).href : source;
  return elements.some((element) => {
    const address = attributeOf(element, "href") ?? attributeOf(element, "src");
    return address !== undefined && comparable(address, from) === comparable(target);
  });
}

/** What `page` says of `target`. Nothing if it does not link there. */
export function readMention(page: Fetched, target: string): Mention | undefined {
  const [{ text: html }, { url }] = [decodeBytes(page.body), page];
  const isLinked = isHtml(page)
    ? linksTo([...htmlElements(parseHtml(html))], url, target)
    : html.split(/[\s"'<>()]+/).some((word) => comparable(word) === comparable(target));
  if (!isLinked) return undefined;

  const items = isHtml(page) ? itemsIn(html, url) : [];
  const entries = items.filter(({ type }) => type?.includes("h-entry"));
  const kindOf = (entry: Item): Mention["kind"] | undefined =>
    Object.entries(KINDS).find(([name]) =>
      textsOf(entry, name).some((it) => comparable(it) === comparable(target)),
    )?.[1];
  const entry = entries.find(kindOf) ?? entries[0];
  const kind = (entry && kindOf(entry)) ?? "mention";
  const [content] = entry?.properties.content ?? [];
  const [plain = ""] = ["content", "summary", "name"].flatMap((name) => textsOf(entry, name));
  const words =
    typeof content === "object" && "html" in content ? { html: content.html, base: url } : { plain };
  return {
    kind,
    url,
    author: authorOf(items, entry, url),
    text: kind === "reply" ? strangersText(words) : "",
    published: textsOf(entry, "published")[0],
  };
}
