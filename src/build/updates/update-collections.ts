import { isWithin, type Scope } from "../../git/changed-paths";
import { streamStatuses } from "../../git/read-statuses";
import type { ReadableTree } from "../../git/readable-tree";
import { folderOf } from "../../model/folders";
import type { Problem } from "../../model/problem";
import type { Site } from "../../model/site";
import type { Status } from "../../model/status";
import { topOf } from "../../model/tree";
import { contentWriterFor } from "../../render/text/content";
import { foldersOf, type CachedCollection } from "../cache/cache";
import { publishedOf } from "../cache/collection-file";
import type { CollectionList } from "../cache/collection-list";
import { isPicture, type Pictures } from "../pictures";
import type { RecordFiles } from "../cache/record-files";
import { diffStatuses, type CollectionDiff } from "../status-changes";
import type { CollectionLoader } from "../cache/stored-collection";
import { StoredStatus } from "../cache/stored-status";

/** How many statuses may be buffered while the rest of their collection is read. */
const MAX_BUFFERED = 10_000;
/** Pictures are copied out of git for this many statuses at a time. */
const MAX_UNMEASURED = 2000;

function hasPicture({ attachments }: Status): boolean {
  return attachments.some(isPicture);
}

export interface CollectionContext {
  site: Site;
  files: RecordFiles;
  loader: CollectionLoader;
  pictures: Pictures;
  /** Called with the number of statuses read so far. */
  onRead: (count: number) => void;
}

/** Brings the months and topics up to date with the directories that changed, and reads no other status. */
export class CollectionUpdate {
  /** The collections that were saved, by route, with undefined for a removed one. */
  readonly saved = new Map<string, CachedCollection | undefined>();
  /** How each saved collection has changed. */
  readonly touched = new Map<string, CollectionDiff>();
  /** Problems in the directories that were read. */
  readonly problems: Problem[] = [];
  private readonly changed: Set<string>;
  private readonly waiting = new Map<string, StoredStatus[]>();
  private waitingCount = 0;
  /** The route of the status that was read last. */
  private current: string | undefined;

  constructor(
    private readonly before: CollectionList,
    private readonly scopes: readonly Scope[],
    private readonly tools: CollectionContext,
  ) {
    this.changed = new Set(scopes.map(({ path }) => path));
    const changedFolders = new Set([...this.changed].map(folderOf));
    const hasChanged = (folder: string): boolean => isWithin(changedFolders, folder);
    for (const cached of before.below(new Set([...changedFolders].map(topOf))))
      if (foldersOf(cached).some(hasChanged)) this.waiting.set(cached.route, []);
  }

  async run(source: ReadableTree): Promise<void> {
    const unmeasured: Status[] = [];
    const takeMeasured = async (): Promise<void> => {
      await this.tools.pictures.measure(unmeasured);
      await this.takeAll(unmeasured.splice(0));
    };
    let read = 0;
    for await (const statuses of streamStatuses(source, this.scopes, this.problems)) {
      unmeasured.push(...statuses.filter(hasPicture));
      await this.takeAll(statuses.filter((status) => !hasPicture(status)));
      if (unmeasured.length >= MAX_UNMEASURED) await takeMeasured();
      this.tools.onRead((read += statuses.length));
    }
    await takeMeasured();
    this.saveWaiting();
  }

  private async takeAll(statuses: readonly Status[]): Promise<void> {
    const { site } = this.tools;
    const writeContent = await contentWriterFor(statuses, site.url);
    for (const stored of StoredStatus.allOf(site, statuses, writeContent)) this.take(stored);
  }

  private take(stored: StoredStatus): void {
    // A collection is usually complete once the next begins. Stragglers are buffered and saved together later.
    if (stored.collection !== this.current) {
      if (this.current !== undefined && !this.touched.has(this.current)) this.save(this.current);
      if (this.waitingCount >= MAX_BUFFERED) this.saveWaiting();
      this.current = stored.collection;
    }
    if (!this.waiting.get(stored.collection)?.push(stored)) this.waiting.set(stored.collection, [stored]);
    this.waitingCount++;
  }

  private saveWaiting(): void {
    for (const route of this.waiting.keys()) this.save(route);
  }

  private save(route: string): void {
    const { site, files, loader } = this.tools;
    const original = this.before.get(route);
    const old = this.saved.has(route) ? this.saved.get(route) : original;
    const arrived = this.waiting.get(route) ?? [];
    const { listed, unlisted, skipped } = loader.membersOf(old);
    // After its first save in this build, a collection has no outdated statuses left.
    const outdated = this.touched.has(route) ? new Set<string>() : this.changed;
    const kept = listed.concat(unlisted, skipped).filter(({ directory }) => !isWithin(outdated, directory));
    const saved =
      kept.length + arrived.length > 0 ? loader.save(route, kept.concat(arrived), site.layout) : undefined;
    if (old) files.retire(old.file);
    if (old?.tail) files.retire(old.tail);
    this.saved.set(route, saved);

    const now = publishedOf(loader.membersOf(saved));
    this.touched.set(route, diffStatuses(route, publishedOf(loader.membersOf(original)), now));
    this.waiting.delete(route);
    this.waitingCount -= arrived.length;
  }
}
