// Who a page says wrote an entry, by https://indieweb.org/authorship-spec. None of it is proof.
import { isWebAddress } from "../../../model/links";
import {
  comparable,
  hasAddress,
  isSameAddress,
  itemsOfType,
  textsOf,
  type Item,
  type ParsedPage,
} from "./microformats";

export interface ClaimedAuthor {
  name: string;
  addresses: string[];
}

/** Returns nothing for a page that cannot be had. */
export type PageLoader = (address: string) => Promise<ParsedPage | undefined>;

export function liesBelow(page: string, home: string): boolean {
  return isWebAddress(home) && page.startsWith(`${comparable(home)}/`);
}

function fromCard(card: Item | undefined): ClaimedAuthor {
  return { name: textsOf(card, "name")[0] ?? "", addresses: textsOf(card, "url").filter(isWebAddress) };
}

/** Also those that are a property's value, as the author of a home page's feed is. */
function cardsIn(items: readonly Item[]): Item[] {
  return items.flatMap((item) => {
    const values = Object.values(item.properties).flat();
    const nested = values.filter((value) => typeof value === "object" && "properties" in value);
    return [
      ...(item.type?.includes("h-card") ? [item] : []),
      ...cardsIn([...nested, ...(item.children ?? [])]),
    ];
  });
}

/** The entry's own `author`, or else that of the feed which holds it. */
function statedAuthor(page: ParsedPage, entry: Item): ClaimedAuthor | undefined {
  const feed = itemsOfType(page.items, "h-feed").find(({ children }) => children?.includes(entry));
  const holder = entry.properties.author ? entry : feed;
  const [author] = holder?.properties.author ?? [];
  if (typeof author === "object" && "properties" in author) return fromCard(author);
  const [written] = textsOf(holder, "author");
  if (!written) return undefined;
  return isWebAddress(written) ? { name: "", addresses: [written] } : { name: written, addresses: [] };
}

/** On a list of entries, `rel="author"` says nothing of any one of them. */
function linkedAuthorPage(page: ParsedPage, entry: Item): string | undefined {
  const isPermalink = hasAddress(entry, "url", page.url) || itemsOfType(page.items, "h-entry").length === 1;
  return isPermalink ? page.rels.author?.find(isWebAddress) : undefined;
}

/** The card that stands for the owner of `page`, which was asked for at `address`. */
function representativeCard(page: ParsedPage, address: string): Item | undefined {
  const cards = cardsIn(page.items);
  const namesPage = (card: Item, name: string): boolean =>
    hasAddress(card, name, address) || hasAddress(card, name, page.url);
  const profiles = new Set(page.rels.me?.map((it) => comparable(it, page.base)));
  return (
    cards.find((card) => namesPage(card, "url") && namesPage(card, "uid")) ??
    cards.find((card) => textsOf(card, "url").some((it) => profiles.has(comparable(it) ?? ""))) ??
    cards.find((card) => namesPage(card, "url"))
  );
}

/** Many sites have only a card in their header. One that leads to the site itself is no third person's. */
function siteOwnersCard({ items, url }: ParsedPage): Item | undefined {
  return items.find(
    (item) => item.type?.includes("h-card") && textsOf(item, "url").some((home) => liesBelow(url, home)),
  );
}

/** Loads at most one more page. */
export async function discoverAuthor(
  page: ParsedPage,
  entry: Item | undefined,
  load: PageLoader,
): Promise<ClaimedAuthor> {
  const stated = entry && statedAuthor(page, entry);
  if (stated?.name) return stated;
  const address = stated?.addresses[0] ?? (entry && linkedAuthorPage(page, entry));
  if (!address) return fromCard(siteOwnersCard(page));

  const authorPage = isSameAddress(address, page.url) ? page : await load(address);
  const { name, addresses } = fromCard(
    (authorPage && representativeCard(authorPage, address)) ??
      cardsIn(page.items).find((card) => hasAddress(card, "url", address)),
  );
  return { name, addresses: [address, ...addresses] };
}
