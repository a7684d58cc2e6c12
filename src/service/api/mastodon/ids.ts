// Apps parse ids as numbers, so whatever has no number of its own is given one.
import { hashOf } from "../../shared/hash";
import type { ListedAccount, PostAttachment } from "../../wire/posts";

/** The owner has the id 0 in the core, which apps may take for no account. */
export function accountId(personId: number | string): string {
  return String(Number(personId) + 1);
}

/** Returns 0 for the owner, and NaN for what is no id. */
export function personIdIn(id: string): number {
  return /^\d{1,15}$/.test(id) ? Number(id) - 1 : NaN;
}

/** It is below the id of any upload, which is a time in microseconds. */
export function numberFor(name: string): number {
  return parseInt(hashOf(name).slice(0, 12), 16);
}

/** They stay the same when another attachment is removed, so an edit cannot detach the wrong one. */
export function attachmentIds(postId: string, attachments: readonly PostAttachment[] = []): string[] {
  return attachments.map(({ url }, index) => {
    const repeats = attachments.slice(0, index).filter((it) => it.url === url).length;
    return String(numberFor(`${postId} ${url} ${repeats}`));
  });
}

/** A feed or a web page has no handle, and apps need one. */
export function acctOf({ id, handle, account, isFeed }: ListedAccount): string {
  return handle.startsWith("@")
    ? handle.slice(1)
    : `${isFeed ? "feed" : "web"}${accountId(id)}@${new URL(account).host}`;
}

/** The id in a handle that `acctOf` has made up. */
export function personIdInAcct(acct: string): number {
  return personIdIn(/^(?:feed|web)(\d+)@/.exec(acct)?.[1] ?? "");
}
