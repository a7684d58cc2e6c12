import type { ListedOwnPost, OwnPostFilter } from "../../../service/wire/own-posts";
import { PagedList } from "../lists/paged-list";
import { recentlyUsed } from "../lists/recently-used";
import { query } from "../service/request";

function newList(filter: OwnPostFilter, words: string, keptAs?: string): PagedList<ListedOwnPost> {
  return new PagedList({
    keyOf: ({ iri }) => iri,
    read: (paging) => query("ownPosts", { ...paging, filter, words }),
    keptAs,
  });
}

/** Below the composer. It is apart from the tab's list, which may be scrolled back by years. */
export const recentPosts = newList("all", "", "recent");

export function ownPosts(filter: OwnPostFilter, words: string): PagedList<ListedOwnPost> {
  return recentlyUsed(`own ${filter} ${words}`, () =>
    newList(filter, words, words ? undefined : `own ${filter}`),
  );
}
