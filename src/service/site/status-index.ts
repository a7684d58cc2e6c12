import type { Branch } from "../../author/git/branch";
import { readDrafts } from "../../author/statuses/drafts";
import { changedScopes, scopeOf } from "../../git/changed-paths";
import { readStatusesIn, streamStatuses } from "../../git/read-statuses";
import type { ReadableTree } from "../../git/readable-tree";
import { referenceKey } from "../../model/references";
import { statusRoute } from "../../model/routes";
import { compareStatuses, type Status } from "../../model/status";
import { contentWriterFor } from "../../render/text/content";
import { hashtagsIn } from "../../render/text/inline-links";
import { searchedText, termsOf } from "../../render/text/matching";
import { Mutex } from "../shared/mutex";
import type { FoundStatus, IndexedStatus } from "../store/statuses";
import type { Tables } from "../store/store";
import type { LiveSite } from "./live-site";
import { revisionOf } from "./revision";

export interface StatusQuery {
  /** As the site's search takes them. */
  words?: string;
  offset?: number;
  limit: number;
  /** Only those with a lower `position`. */
  before?: number;
}

const DELETED_AT_ONCE = 500;

function wordsOf(status: Status, content: string): string {
  const { title, summary, attachments } = status;
  return searchedText({ title, summary, content, attachment: attachments });
}

/** Lists and searches the owner's statuses. It is made from git, and each question first brings it up to date. */
export class StatusIndex {
  private readonly updates = new Mutex();
  private stamp = "";
  private isStopped = false;

  constructor(
    private readonly site: LiveSite,
    private readonly store: Tables<"statuses" | "settings">,
  ) {}

  /** Reads only the directories that have changed since the last update. */
  update(): Promise<void> {
    return this.updates.run(async () => {
      const stamp = this.site.stamp();
      if (stamp === this.stamp) return;
      // A reply may have been indexed before the address that it names was known to be a former one.
      if (this.stamp === "" && this.site.urls.length > 1)
        this.store.statuses.renameParents((address) => referenceKey(this.site.urls, address));
      await this.site.read(async (branch) => {
        const source = await branch.committedTree();
        if (source && source.tree !== this.store.settings.get("indexedTree")) await this.updateTo(source);
      });
      this.stamp = stamp;
    });
  }

  /** Cuts a long update short. The next start goes on with it. */
  stop(): Promise<unknown> {
    this.isStopped = true;
    return this.updates.idle();
  }

  /** The published statuses, newest first. */
  async search({ words = "", offset = 0, limit, before }: StatusQuery): Promise<FoundStatus[]> {
    await this.update();
    return this.store.statuses.search(termsOf(words), offset, limit, before);
  }

  /** What git holds for those that were found, in their order. */
  async read(branch: Branch, found: readonly IndexedStatus[]): Promise<Status[]> {
    const [source, scopes] = [await branch.committedTree(), found.map((it) => scopeOf(it.directory))];
    const { statuses = [] } = source ? await readStatusesIn(source, scopes) : {};
    return found.flatMap(({ directory }) => statuses.find((it) => it.directory === directory) ?? []);
  }

  /** Newest first. Drafts are few and have no id yet, so they are read from git. */
  async searchDrafts(branch: Branch, words: string): Promise<Status[]> {
    const [{ statuses }, terms] = [await readDrafts(branch), termsOf(words)];
    const contentOf = await contentWriterFor(statuses, this.site.url);
    return statuses
      .filter((it) => terms.every((term) => wordsOf(it, contentOf(it)).includes(term)))
      .reverse();
  }

  /** The IRI of the status that has this route, or had it before it was moved. */
  async identifierAt(route: string): Promise<string | undefined> {
    await this.update();
    return this.store.statuses.identifierAt(route);
  }

  private async updateTo(source: ReadableTree): Promise<void> {
    const { statuses, settings } = this.store;
    const indexed = settings.get("indexedTree");
    const base = indexed && (await source.blobs.resolve(indexed));
    const scopes = await changedScopes(source.blobs, base, source.tree);
    const paths = base ? scopes.map(({ path }) => path) : [""];
    const unseen = new Set(paths.flatMap((path) => statuses.directoriesIn(path)));
    // Until this ends the rows describe no one tree, so after a crash all of them are compared with git.
    settings.delete("indexedTree");
    for await (const batch of streamStatuses(source, scopes, [])) {
      // The owner's posts go first, as making the whole index of a large site takes a while.
      await this.site.idle();
      if (this.isStopped) throw new Error("the service stopped before the index of statuses was whole");
      for (const { directory } of batch) unseen.delete(directory);
      await this.put(batch);
    }
    for (const gone = [...unseen]; gone.length > 0;)
      this.store.transaction(() => gone.splice(0, DELETED_AT_ONCE).forEach((it) => statuses.delete(it)));
    settings.set("indexedTree", source.tree);
  }

  private async put(batch: readonly Status[]): Promise<void> {
    const contentOf = await contentWriterFor(batch, this.site.url);
    this.store.transaction(() => {
      for (const status of batch.toSorted(compareStatuses)) {
        const { identifier, directory, id: localId, instant, movedFrom = [] } = status;
        const [revision, routes] = [revisionOf(status), [statusRoute(status), ...movedFrom]];
        if (revision === this.store.statuses.revisionIn(directory)) continue;
        const content = contentOf(status);
        const words = wordsOf(status, content);
        const tags = status.visibility ? [] : hashtagsIn(content).map(({ tag }) => tag);
        const parent = status.replyTo && referenceKey(this.site.urls, status.replyTo);
        this.store.statuses.put({
          identifier,
          directory,
          localId,
          routes,
          instant,
          revision,
          parent,
          words,
          tags,
        });
      }
    });
  }
}
