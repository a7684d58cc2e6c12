import type { ReadableTree } from "../git/readable-tree";
import { hasMissingFileArrived } from "../git/lfs";
import { readFolders } from "../git/read-statuses";
import { groupByCollection, makeCollection, type Collection } from "../model/collection";
import type { Layout } from "../model/routes";
import type { Status } from "../model/status";
import type { FolderRecord } from "./cache";

/**
 * Loads months and topics on demand. A status's directory does not decide its month, so this
 * keeps a record of which folders feed which collections.
 */
export class Library {
  private readonly loadedFolders = new Set<string>();
  private readonly candidates = new Map<string, Status[]>();
  private readonly collections = new Map<string, Collection>();
  readonly folders: Map<string, FolderRecord>;

  constructor(
    private readonly source: ReadableTree,
    /** The tree of each folder now. */
    private readonly trees: ReadonlyMap<string, string>,
    private readonly layout: Layout,
    known: Iterable<[string, FolderRecord]>,
    private readonly onRead?: (count: number) => void,
  ) {
    this.folders = new Map(known);
  }

  /**
   * Reads the folders that changed, and tells their names and the collections they feed or fed.
   * `expected` collections are read in the same go, to spare git processes later.
   */
  async refresh(expected: readonly string[] = []): Promise<{ changed: Set<string>; touched: Set<string> }> {
    const changed = new Set(
      [...this.trees].filter(([name, tree]) => this.folders.get(name)?.tree !== tree).map(([name]) => name),
    );
    for (const [name, { problems }] of this.folders)
      if (
        problems.length > 0 &&
        this.trees.has(name) &&
        (await hasMissingFileArrived(this.source.repository, problems))
      )
        changed.add(name);
    const touched = new Set<string>();
    for (const [name, { feeds }] of this.folders) {
      if (this.trees.has(name) && !changed.has(name)) continue;
      for (const route of feeds) touched.add(route);
      this.folders.delete(name);
    }
    await this.read([...changed, ...this.foldersFeeding([...touched, ...expected])]);
    for (const name of changed) for (const route of this.folders.get(name)?.feeds ?? []) touched.add(route);
    return { changed, touched };
  }

  async load(routes: readonly string[]): Promise<Collection[]> {
    await this.read(this.foldersFeeding(routes));
    return routes.map((route) => {
      const collection =
        this.collections.get(route) ?? makeCollection(route, this.candidates.get(route) ?? [], this.layout);
      this.collections.set(route, collection);
      return collection;
    });
  }

  private foldersFeeding(routes: readonly string[]): string[] {
    const wanted = new Set(routes);
    return [...this.folders]
      .filter(([, { feeds }]) => feeds.some((route) => wanted.has(route)))
      .map(([name]) => name);
  }

  private async read(names: readonly string[]): Promise<void> {
    const unread = new Set(names.filter((name) => !this.loadedFolders.has(name)));
    const folders = await readFolders(this.source, unread, this.onRead);
    for (const name of unread) {
      const { statuses = [], problems = [] } = folders.get(name) ?? {};
      const groups = groupByCollection(statuses);
      for (const [route, group] of groups)
        this.candidates.set(route, this.candidates.get(route)?.concat(group) ?? group);
      this.loadedFolders.add(name);
      this.folders.set(name, { tree: this.trees.get(name) ?? "", feeds: [...groups.keys()], problems });
    }
  }
}
