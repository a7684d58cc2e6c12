// What Mastodon exports besides posts and the profile. Only the service can take any of it.
import { decodeBytes } from "../../model/decode";
import { isWebAddress } from "../../model/links";
import { UserError } from "../../model/problem";
import { nameOf, parentOf } from "../../model/tree";
import type { Container } from "../container";
import { jsonValues } from "../json-records";

export type ListKind = "follows" | "blocks" | "mutes" | "bookmarks" | "likes" | "lists";

/** Several of these files look alike inside, so only a name tells a list of friends from a list of the blocked. */
const NAMES: [RegExp, ListKind][] = [
  [/^follow(?:ing_accounts|s)\b.*\.csv$/i, "follows"],
  [/^(?:blocked_(?:accounts|domains)|(?:domain_)?blocks)\b.*\.csv$/i, "blocks"],
  [/^(?:muted_accounts|mutes)\b.*\.csv$/i, "mutes"],
  [/^bookmarks\b.*\.(?:csv|json)$/i, "bookmarks"],
  [/^likes\.json$/i, "likes"],
  [/^lists\b.*\.csv$/i, "lists"],
];

export const MAX_LIST_BYTES = 16 << 20;

export interface ExportedList {
  kind: ListKind;
  name: string;
  read: () => Promise<Buffer>;
}

export function listKindOf(name: string): ListKind | undefined {
  return NAMES.find(([pattern]) => pattern.test(name))?.[1];
}

/** The lists beside `outbox`. */
export function listsBeside(container: Container, outbox: string): ExportedList[] {
  return container.names().flatMap((path) => {
    const kind = parentOf(path) === parentOf(outbox) ? listKindOf(nameOf(path)) : undefined;
    return kind ? { kind, name: nameOf(path), read: () => container.read(path, MAX_LIST_BYTES) } : [];
  });
}

/** The addresses in a list of bookmarks or likes. */
export async function postsIn({ name, read }: ExportedList): Promise<string[]> {
  const bytes = await read();
  const items = /\.json$/i.test(name)
    ? [...jsonValues(bytes, { listKey: "orderedItems", fields: new Map() })]
    : decodeBytes(bytes).text.split(/[\s",;]+/);
  const addresses = items.filter((it): it is string => typeof it === "string" && isWebAddress(it));
  if (addresses.length === 0 && items.some(Boolean)) throw new UserError("it holds no address of a post");
  return addresses;
}
