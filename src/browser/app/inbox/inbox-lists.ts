import { signal } from "@preact/signals";
import type { AppPost } from "../../../service/wire/app-calls";
import { INBOX_LISTS, type InboxCard, type InboxList } from "../../../service/wire/inbox";
import { PagedList } from "../lists/paged-list";
import { query } from "../service/request";

export type Card = InboxCard<AppPost>;

export const inboxLists = Object.fromEntries(
  INBOX_LISTS.map((list) => [
    list,
    new PagedList<Card>({
      keyOf: ({ key }) => key,
      read: (paging) => query("inbox", { ...paging, list }),
      keptAs: `inbox ${list}`,
    }),
  ]),
) as Record<InboxList, PagedList<Card>>;

/** The cards that are ticked for one decision, by `selectionKey`. */
export const selected = signal<ReadonlySet<string>>(new Set());

/** It changes with the words, so a tick never carries over to an edit that the owner has not read. */
export function selectionKey({ waiting, published, unpublishable }: Card): string {
  return JSON.stringify(waiting?.selection ?? published?.selection ?? unpublishable);
}
