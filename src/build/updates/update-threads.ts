import { groupBy } from "../../model/group-by";
import { composedRoute, referenceKey } from "../../model/references";
import { parentOf } from "../../model/tree";
import { isReaderReply } from "../../render/records";
import type { CachedThreads, FileReference } from "../cache/cache";
import type { RecordFiles } from "../cache/record-files";
import type { ReaderReplies } from "./reader-replies";
import { ReplyGraph, type Reply } from "./reply-graph";
import type { StatusSummary, AddedAndRemoved } from "../status-changes";
import type { StatusFinder } from "./status-finder";
import { textOf } from "../cache/stored-status";
import { encodeThreads, StoredThreads, type Copy } from "../cache/stored-threads";

/** For up to this many changed statuses, searching the list of replies is quicker than parsing it. */
const MAX_CHANGES_FOR_SEARCH = 10;

/** Returns every key by which a reply may refer to a status. */
function keysOf({ route, identifier, rare }: StatusSummary): string[] {
  return [route, identifier, ...(rare?.movedFrom?.map(composedRoute) ?? [])];
}

function positionIn(graph: ReplyGraph, route: string): string {
  return String([
    graph.parentOf(route),
    graph.continuationOf(route),
    graph.startOf(route),
    graph.isOrphan(route),
  ]);
}

/** Brings the list of all replies, and the thread records of the collections near a change, up to date. */
export class ThreadUpdate {
  /** The routes of the statuses whose `ThreadLinks` have changed. */
  readonly relinked = new Set<string>();

  constructor(
    private readonly files: RecordFiles,
    private readonly finder: StatusFinder,
    private readonly siteUrls: readonly string[],
    private readonly readers: ReaderReplies,
  ) {}

  apply(before: CachedThreads, { gained, lost }: AddedAndRemoved): CachedThreads {
    const arrived: StatusSummary[] = [];
    for (const status of gained) if (status.rare?.replyTo) arrived.push(status);
    const listed = before.replies && this.files.read(before.replies);
    // With no earlier replies, only the new ones matter.
    const changed = listed ? [...gained, ...lost] : arrived;
    const isNamed = (status: StatusSummary): boolean =>
      keysOf(status).some((key) => listed?.includes(JSON.stringify(key)));
    const isQuiet = arrived.length === 0 && !this.readers.mayHaveChanged;
    if (isQuiet && changed.length <= MAX_CHANGES_FOR_SEARCH && !changed.some(isNamed)) return before;

    const old = listed ? (JSON.parse(listed.toString()) as Reply[]) : [];
    const changedRoutes = new Set(changed.map(({ route }) => route));
    const own = this.resolved(
      [
        ...old.filter(([route]) => !changedRoutes.has(route) && !isReaderReply(route)),
        ...arrived.map((status) => this.replyOf(status)),
      ],
      new Set(listed ? changed.flatMap(keysOf) : []),
      changedRoutes,
    );
    const replies = own.concat(this.readers.list());
    if (before.replies) this.files.retire(before.replies);
    return {
      replies: replies.length > 0 ? this.files.write([Buffer.from(JSON.stringify(replies))]) : undefined,
      records: this.records(before.records, new ReplyGraph(old), new ReplyGraph(replies), changedRoutes),
    };
  }

  private replyOf({ route, rare, instant }: StatusSummary): Reply {
    return [route, referenceKey(this.siteUrls, rare?.replyTo ?? ""), instant, null];
  }

  /** Resolves the parent of each reply that is new, or that refers to an added or removed status. */
  private resolved(
    replies: readonly Reply[],
    changedKeys: ReadonlySet<string>,
    changedRoutes: ReadonlySet<string>,
  ): Reply[] {
    const isUnsure = ([route, key]: Reply): boolean => changedRoutes.has(route) || changedKeys.has(key);
    const parents = this.finder.resolve(new Set(replies.filter(isUnsure).map(([, key]) => key)));
    return replies.map((reply) =>
      isUnsure(reply) ? [reply[0], reply[1], reply[2], parents.get(reply[1]) ?? null] : reply,
    );
  }

  /** A record that has not changed keeps its reference. */
  private records(
    before: CachedThreads["records"],
    was: ReplyGraph,
    is: ReplyGraph,
    changed: ReadonlySet<string>,
  ): CachedThreads["records"] {
    const members = is.members();
    const affected = new Set<string>();
    for (const route of new Set([...was.members(), ...members])) {
      const parents = [was.parentOf(route), is.parentOf(route)];
      if (changed.has(route) || positionIn(was, route) !== positionIn(is, route)) affected.add(route);
      if (parents[0] !== parents[1]) for (const parent of parents) if (parent) affected.add(parent);
    }
    const byCollection = groupBy(
      [...members].filter((route) => !isReaderReply(route)),
      parentOf,
    );
    const records = new Map(before);
    for (const collection of new Set([...is.within(affected)].map(parentOf))) {
      const file = this.rewrite(records.get(collection), is, byCollection.get(collection), changed);
      if (file) records.set(collection, file);
      else records.delete(collection);
    }
    return [...records];
  }

  private rewrite(
    file: FileReference | undefined,
    graph: ReplyGraph,
    members: readonly string[] | undefined,
    changed: ReadonlySet<string>,
  ): FileReference | undefined {
    const old = file && new StoredThreads(this.files, file);
    const copiesOf = (routes: ReadonlySet<string>): Map<string, Copy> => {
      const copies = old?.copies() ?? new Map<string, Copy>();
      const missing = [...routes].filter((route) => changed.has(route) || !copies.has(route));
      for (const { route, json, label } of this.finder.statusesAt(missing.filter((it) => !isReaderReply(it))))
        copies.set(route, [textOf(json), label]);
      for (const [route, copy] of this.readers.copiesOf(missing.filter(isReaderReply)))
        copies.set(route, copy);
      return copies;
    };
    const bytes = members && encodeThreads(graph, members, copiesOf);
    if (bytes && old?.bytes().equals(bytes)) return file;
    if (file) this.files.retire(file);
    const written = bytes && this.files.write([bytes]);
    this.noteRelinked(old, written && new StoredThreads(this.files, written));
    return written;
  }

  private noteRelinked(was: StoredThreads | undefined, is: StoredThreads | undefined): void {
    for (const route of [...(was?.marks().keys() ?? []), ...(is?.marks().keys() ?? [])])
      if (JSON.stringify(was?.marksOf(route) ?? {}) !== JSON.stringify(is?.marksOf(route) ?? {}))
        this.relinked.add(route);
  }
}
