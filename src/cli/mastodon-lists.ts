import { createReadStream, statSync } from "node:fs";
import { basename } from "node:path";
import {
  listKindOf,
  MAX_LIST_BYTES,
  postsIn,
  type ExportedList,
  type ListKind,
} from "../archive/mastodon/lists";
import { readAtMost } from "../files/read-at-most";
import { parseFollowList } from "../foreign/follow-lists";
import { counted } from "../model/count";
import { decodeBytes } from "../model/decode";
import { messageOf, UserError } from "../model/problem";
import { describeSize } from "../model/tree";
import { print, printError } from "../terminal/print";
import { askService, runService } from "./ask-service";

/** The lists that the service can take. Each address is there once. */
export type Lists = Record<Exclude<ListKind, "likes" | "lists">, Set<string>>;

export const NEVER_TAKEN: Partial<Record<ListKind, string>> = {
  likes: "Liking those posts again would notify all their authors, so keep the file if you want the list.",
  lists: "This site has one timeline, and no lists.",
};

/** So that a command line stays within the system's limit. */
const NAMES_AT_ONCE = 500;

export function listAt(path: string): ExportedList {
  const [name, kind] = [basename(path), listKindOf(basename(path))];
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new UserError(`there is no file ${path}.`);
  if (!kind)
    throw new UserError(
      `only its name can tell what ${path} lists. Name it as Mastodon did: following_accounts.csv, blocked_accounts.csv, blocked_domains.csv, muted_accounts.csv or bookmarks.csv.`,
    );
  const read = async (): Promise<Buffer> => {
    const bytes = await readAtMost(createReadStream(path), MAX_LIST_BYTES);
    if (bytes) return bytes;
    throw new UserError(`it is over the limit of ${describeSize(MAX_LIST_BYTES)} for a list`);
  };
  return { kind, name, read };
}

async function addressesIn(list: ExportedList): Promise<string[]> {
  // The CSV has the newest bookmark first, and the one that is made last is shown first.
  if (list.kind === "bookmarks")
    return /\.csv$/i.test(list.name) ? (await postsIn(list)).reverse() : postsIn(list);
  const { addresses, skipped } = parseFollowList(decodeBytes(await list.read()).text);
  for (const reason of skipped) printError(`skipped: ${list.name}: ${reason}`);
  return addresses;
}

export async function readLists(files: readonly ExportedList[]): Promise<Lists> {
  const lists: Lists = { blocks: new Set(), mutes: new Set(), follows: new Set(), bookmarks: new Set() };
  for (const file of files) {
    if (file.kind === "likes" || file.kind === "lists") continue;
    try {
      for (const address of await addressesIn(file)) lists[file.kind].add(address);
    } catch (error) {
      const cause = messageOf(error).replace(/\.$/, "");
      throw new UserError(`nothing was imported, as ${file.name} cannot be read: ${cause}.`, {
        cause: error,
      });
    }
  }
  return lists;
}

export function describeLists({ blocks, mutes, follows, bookmarks }: Lists): string[] {
  return [
    blocks.size > 0 && `block ${counted(blocks.size, "account or host", "accounts and hosts")}`,
    mutes.size > 0 && `mute ${counted(mutes.size, "account", "accounts")}`,
    follows.size > 0 && `follow ${counted(follows.size, "account", "accounts")}`,
    bookmarks.size > 0 && `bookmark ${counted(bookmarks.size, "post", "posts")}`,
  ].filter((it) => it !== false);
}

function* batchesOf(names: ReadonlySet<string>): Generator<string[]> {
  for (const rest = [...names]; rest.length > 0;) yield rest.splice(0, NAMES_AT_ONCE);
}

/** An account or a post that has gone is reported, and the rest goes on. A block that fails stops everything. */
export async function applyLists({ blocks, mutes, follows, bookmarks }: Lists): Promise<void> {
  for (const [command, done, names] of [
    ["block", "blocked", blocks],
    ["mute", "muted", mutes],
  ] as const) {
    for (const batch of batchesOf(names))
      if ((await askService({}, [command, "--", ...batch])) === undefined)
        throw new UserError(
          `not everyone could be ${done}. Mend that list, and run this again before you move.`,
        );
    if (names.size > 0) print(`${done} ${counted(names.size, "account or host", "accounts and hosts")}.`);
  }
  if (follows.size > 0) await runService({}, ["follow"], JSON.stringify([...follows]));
  for (const batch of batchesOf(bookmarks)) await runService({}, ["bookmark", "--", ...batch]);
}
