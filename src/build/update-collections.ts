import { isWithin, type Scope } from "../git/changed-paths";
import { streamStatuses } from "../git/read-statuses";
import type { ReadableTree } from "../git/readable-tree";
import { counted } from "../model/count";
import { folderOf } from "../model/folders";
import type { Problem } from "../model/problem";
import type { Progress } from "../model/progress";
import type { Site } from "../model/site";
import type { Status } from "../model/status";
import type { CachedCollection } from "./cache";
import { isPicture, type Pictures } from "./pictures";
import type { RecordFiles } from "./record-files";
import type { CollectionLoader } from "./stored-collection";
import { StoredStatus } from "./stored-status";

/** Statuses that have been read wait for the rest of their collection, up to this many. */
const MOST_WAITING = 10_000;
/** Pictures are copied out of git for this many statuses at a time. */
const MOST_UNMEASURED = 2000;

export interface CollectionTools {
  site: Site;
  files: RecordFiles;
  loader: CollectionLoader;
  pictures: Pictures;
  progress: Progress;
}

/** Left alone, V8 lets the heap grow to four times what is in use. */
async function collectGarbageSooner(): Promise<void> {
  (await import("node:v8")).setFlagsFromString("--heap-growing-percent=40");
}

/** Brings the months and topics up to date with the directories that changed, and reads no other status. */
export class CollectionUpdate {
  /** By route. One that has not changed stays the same object. */
  readonly collections: Map<string, CachedCollection>;
  /** The routes of those that have. */
  readonly touched = new Set<string>();
  /** Of the directories that were read. */
  readonly problems: Problem[] = [];
  private readonly changed: Set<string>;
  private readonly waiting = new Map<string, StoredStatus[]>();
  private waitingCount = 0;

  constructor(
    before: readonly CachedCollection[],
    private readonly scopes: readonly Scope[],
    private readonly tools: CollectionTools,
  ) {
    this.collections = new Map(before.map((it) => [it.route, it]));
    this.changed = new Set(scopes.map(({ path }) => path));
    const changedFolders = new Set([...this.changed].map(folderOf));
    for (const { route, folders } of before)
      if (folders.some((folder) => isWithin(changedFolders, folder))) this.waiting.set(route, []);
  }

  async run(source: ReadableTree): Promise<void> {
    const unmeasured: Status[] = [];
    const takeMeasured = async (): Promise<void> => {
      await this.tools.pictures.measure(unmeasured);
      for (const status of unmeasured.splice(0)) this.take(status);
    };
    let read = 0;
    for await (const statuses of streamStatuses(source, this.scopes, this.problems)) {
      for (const status of statuses) {
        if (status.attachments.some(isPicture)) unmeasured.push(status);
        else this.take(status);
        if (++read === 2 * MOST_WAITING) await collectGarbageSooner();
      }
      if (unmeasured.length >= MOST_UNMEASURED) await takeMeasured();
      this.tools.progress(() => `read ${counted(read)}…`);
    }
    await takeMeasured();
    this.saveWaiting();
  }

  private take(status: Status): void {
    const stored = StoredStatus.of(this.tools.site, status);
    // Only between collections, or a long topic would be written again and again.
    if (this.waitingCount >= MOST_WAITING && !this.waiting.get(stored.collection)?.length) this.saveWaiting();
    if (!this.waiting.get(stored.collection)?.push(stored)) this.waiting.set(stored.collection, [stored]);
    this.waitingCount++;
  }

  private saveWaiting(): void {
    const { site, files, loader } = this.tools;
    for (const [route, arrived] of this.waiting) {
      const old = this.collections.get(route);
      const { published, skipped } = loader.membersOf(old);
      // After its first save, a collection holds only what is current.
      const isCurrent = ({ directory }: StoredStatus): boolean =>
        this.touched.has(route) || !isWithin(this.changed, directory);
      const candidates = [...published, ...skipped].filter(isCurrent).concat(arrived);
      if (old) files.retire(old.file);
      if (candidates.length > 0) this.collections.set(route, loader.save(route, candidates, site.layout));
      else this.collections.delete(route);
      this.touched.add(route);
    }
    this.waiting.clear();
    this.waitingCount = 0;
  }
}
