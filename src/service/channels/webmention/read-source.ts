import { attributeOf } from "../../../foreign/html";
import { isWebAddress } from "../../../model/links";
import type { StrangerResponse } from "../../../model/response";
import { ensureOk, type Fetched } from "../../../network/guarded-fetch";
import { sanitizeLine, sanitizeText } from "../../core/responses/sanitize";
import { discoverAuthor, liesBelow, type ClaimedAuthor } from "./authorship";
import { decodePage } from "./decode-page";
import { isHtml } from "./discovery";
import {
  comparable,
  hasAddress,
  isSameAddress,
  itemsOfType,
  MAX_URL_LENGTH,
  parsePage,
  textsOf,
  type Item,
  type ParsedPage,
} from "./microformats";

export type Mention = Pick<StrangerResponse, "kind" | "url" | "author" | "text"> & { published?: string };
type Fetcher = (address: string) => Promise<Fetched>;

const KINDS = { "in-reply-to": "reply", "like-of": "like", "repost-of": "boost" } as const;

function isOnHostOf(address: string, other: string): boolean {
  return new URL(address).host === new URL(other).host;
}

function isLinkable(address: string): boolean {
  return address.length <= MAX_URL_LENGTH && isWebAddress(address);
}

/** Where the post lives, if `page` is a bridge's copy of one on another host. */
function originalOf(page: ParsedPage, entry: Item | undefined, target: string): string | undefined {
  const addresses = textsOf(entry, "url").filter(isLinkable);
  if (addresses.some((address) => isOnHostOf(address, page.url))) return undefined;
  // An entry with no `u-url` is given the address of its only link, wherever that leads.
  const marked = new Set(
    page.elements
      .filter((element) => /(?:^|\s)u-url(?:\s|$)/.test(attributeOf(element, "class") ?? ""))
      .map((element) =>
        comparable(attributeOf(element, "href") ?? attributeOf(element, "value") ?? "", page.base),
      ),
  );
  return addresses.find((address) => marked.has(comparable(address)) && !isOnHostOf(address, target));
}

/**
 * A page can name anyone as its author, and any post as its original. So the account, which trust goes by, and the
 * handle come only from an address that the page lies below.
 */
function authorOf({ name, addresses }: ClaimedAuthor, source: string, original?: string): Mention["author"] {
  const home = addresses.find((address) => liesBelow(source, address));
  const account = comparable(home ?? source) ?? source;
  const handle = home ? account.replace(/^https?:\/\//, "") : new URL(source).host;
  const profile =
    original && addresses.find((address) => isLinkable(address) && isOnHostOf(address, original));
  return { account, handle, name: sanitizeLine(name), url: profile ?? original ?? account };
}

function linksTo({ elements, base }: ParsedPage, target: string): boolean {
  const wanted = comparable(target);
  return elements.some((element) => {
    const address = attributeOf(element, "href") ?? attributeOf(element, "src");
    return address !== undefined && comparable(address, base) === wanted;
  });
}

function plainMention(source: Fetched, target: string): Mention | undefined {
  const words = decodePage(source).split(/[\s"'<>()]+/);
  if (!words.some((word) => isSameAddress(word, target))) return undefined;
  const { url } = source;
  return { kind: "mention", url, author: authorOf({ name: "", addresses: [] }, url), text: "" };
}

/** A response is worth having without its author's name, so a failure here is passed over. */
async function loadAuthorPage(fetchPage: Fetcher, address: string): Promise<ParsedPage | undefined> {
  try {
    const page = ensureOk(await fetchPage(address));
    return isHtml(page) ? parsePage(page) : undefined;
  } catch {
    return undefined;
  }
}

/** What `source` says of `target`. Nothing if it does not link there. `fetchPage` is called once at most. */
export async function readMention(
  source: Fetched,
  target: string,
  fetchPage: Fetcher,
): Promise<Mention | undefined> {
  if (!isHtml(source)) return plainMention(source, target);
  const page = parsePage(source);
  if (!linksTo(page, target)) return undefined;

  const entries = itemsOfType(page.items, "h-entry");
  const kindOf = (entry: Item): Mention["kind"] | undefined =>
    Object.entries(KINDS).find(([name]) => hasAddress(entry, name, target))?.[1];
  const entry = entries.find(kindOf) ?? entries[0];
  const kind = (entry && kindOf(entry)) ?? "mention";
  const [content] = entry?.properties.content ?? [];
  const [plain = ""] = ["content", "summary", "name"].flatMap((name) => textsOf(entry, name));
  const words =
    typeof content === "object" && "html" in content ? { html: content.html, base: page.base } : { plain };
  const original = originalOf(page, entry, target);
  const claimed = await discoverAuthor(page, entry, (address) => loadAuthorPage(fetchPage, address));
  return {
    kind,
    url: original ?? page.url,
    author: authorOf(claimed, page.url, original),
    text: kind === "reply" ? sanitizeText(words) : "",
    published: textsOf(entry, "published")[0],
  };
}
