import type { StatusNode } from "../model/vocabulary";
import type { ThreadLinks } from "../render/records";
import { instantOf, listCollections, loadCollection } from "./page";

/** A status as a search block holds it. */
export interface SearchedStatus {
  node: StatusNode;
  marks?: ThreadLinks;
}

/** Returns the names of the blocks that may hold a match, newest first. No two blocks overlap in time. */
export async function findBlocks(terms: readonly string[]): Promise<string[]> {
  return terms.length > 0 && (await listCollections()).length > 0 ? [""] : [];
}

/** Returns a block's statuses, newest first. */
export async function loadBlock(name: string): Promise<SearchedStatus[]> {
  const collections = (await listCollections()).filter(({ route }) => route.startsWith(name));
  const documents = await Promise.all(collections.map(({ route }) => loadCollection(route)));
  return documents
    .flatMap(({ items }) => items.map((node) => ({ node })))
    .sort((a, b) => instantOf(b.node.created) - instantOf(a.node.created));
}
