import { changedScopes, isWithin, scopeOf, type Scope } from "../git/changed-paths";
import { newlyUploadedFiles } from "../git/lfs";
import type { ReadableTree } from "../git/readable-tree";
import { counted, formatNumber } from "../model/count";
import { folderOf } from "../model/folders";
import type { Problem } from "../model/problem";
import type { Progress } from "../model/progress";
import { compareText } from "../model/status";
import { parentOf } from "../model/tree";
import type { PublicDirectory } from "../output/public-directory";
import { shareWellKnown } from "../output/well-known";
import type { GroupOutput } from "../render/outputs/output";
import type { OwnerRecords } from "../render/records";
import { siteOutputs } from "../render/outputs/site-outputs";
import { STREAMS } from "../render/streams/stream";
import { foldersOf, type Cache, type CachedCollection } from "./cache/cache";
import { CollectionList } from "./cache/collection-list";
import type { EmbeddedStatuses } from "./updates/embedded-statuses";
import { Pictures } from "./pictures";
import type { BranchTheme } from "./theme/read-theme";
import type { RecordFiles } from "./cache/record-files";
import { recordOpener, type Loaders } from "./cache/site-records";
import { stageOutputs } from "./stage-outputs";
import {
  Tally,
  collectAddedAndRemoved,
  wasPublishedTest,
  type StatusChanges,
  type AddedAndRemoved,
} from "./status-changes";
import { ReaderReplies } from "./updates/reader-replies";
import { StatusFinder } from "./updates/status-finder";
import { CollectionLoader } from "./cache/stored-collection";
import { DecadeLoader } from "./cache/stored-decade";
import { StreamLoader } from "./cache/stored-stream";
import { CollectionUpdate } from "./updates/update-collections";
import { LookupUpdate } from "./updates/update-lookup";
import { pinnedRoutes, updatePins } from "./updates/update-pins";
import { updateSearchIndex } from "./updates/update-search-index";
import { StreamUpdate } from "./updates/update-streams";
import { ThreadUpdate } from "./updates/update-threads";

/** How many collections stay in memory. A push compares old ones with new, and a full build needs one at a time. */
const [CACHE_SIZE_FOR_PUSH, CACHE_SIZE_FOR_FULL_BUILD] = [16, 1];
/** The same for the volumes of streams. */
const [VOLUMES_FOR_PUSH, VOLUMES_FOR_FULL_BUILD] = [64, 4];
/**
 * A full build needs each status for its own page, the streams and the search index. So it keeps its collections if they
 * total less than this on disk, and need not load and parse them again. That is about 15,000 short statuses.
 */
const BYTES_KEPT_BY_FULL_BUILD = 24 << 20;

export interface BuildInput {
  source: ReadableTree;
  /** The tree of the approved responses, if there is one. */
  responses: string | undefined;
  branchTheme: BranchTheme;
  /** Absent on a full build. */
  before: Cache | undefined;
  key: string;
  /** The URLs under which a permalink refers to one of this site's statuses. */
  siteUrls: readonly string[];
  files: RecordFiles;
  directory: PublicDirectory;
  progress: Progress;
}

export interface BuildResult {
  cache: Cache;
  changes: StatusChanges;
  /** The problems to report in this run. */
  problems: Problem[];
}

interface UpdatedRecords extends BuildResult {
  /** The collections that were saved, by route, with undefined for a removed one. */
  saved: ReadonlyMap<string, CachedCollection | undefined>;
}

/** The directories whose statuses must be read again. */
async function scopesToRead({ source, before }: BuildInput, collections: CollectionList): Promise<Scope[]> {
  const { repository, blobs, tree } = source;
  if (!before) return changedScopes(blobs, undefined, tree);
  // If git no longer has the old tree, only the cache knows which directories have gone.
  const known = (await blobs.resolve(before.tree))
    ? []
    : [...collections.all().flatMap(foldersOf), ...before.problems.map(({ path }) => path)];
  const arrived = (await newlyUploadedFiles(repository, before.problems)).map(parentOf);
  return [...(await changedScopes(blobs, before.tree, tree)), ...[...known, ...arrived].map(scopeOf)];
}

/** Counts the new, edited and removed statuses, for the report. */
function countChanges(
  { branchTheme, before, directory }: BuildInput,
  { touched }: CollectionUpdate,
): StatusChanges {
  const { site } = branchTheme.theme;
  const changes = { added: new Tally(site), edited: new Tally(site), removed: 0 };
  // A status that moves from one permalink to another counts as edited.
  const left = new Set([...touched.values()].flatMap(({ removed }) => removed.map((it) => it.identifier)));
  for (const [route, { added, edited, removed }] of [...touched].sort(([a], [b]) => compareText(a, b))) {
    const wasPublished = before ? undefined : wasPublishedTest(directory, route);
    for (const status of added) {
      if (left.size > 0 && left.delete(status.identifier)) {
        changes.edited.add(status);
        changes.removed--;
      } else if (!wasPublished?.(status)) {
        changes.added.add(status);
      }
    }
    for (const [, is] of edited) changes.edited.add(is);
    changes.removed += removed.length;
  }
  return changes;
}

function ownerRecords(
  { branchTheme: { own, stylesheet }, directory }: BuildInput,
  problems: Problem[],
): OwnerRecords {
  return {
    stylesheet,
    pages: [...own.pages].map(([name, { object }]) => [name, object]),
    staticFiles: [...shareWellKnown(directory, own.staticFiles, problems)].map(([path, { object, size }]) => [
      path,
      { object, size },
    ]),
  };
}

/** Skipped files are reported until they are fixed, and warnings only when their month or topic changes. */
function problemsToReport(
  { problems }: Cache,
  collections: CollectionList,
  scopes: readonly Scope[],
  touched: ReadonlyMap<string, unknown>,
): Problem[] {
  const folders = new Set(scopes.map(({ path }) => folderOf(path)));
  const isSkip = ({ severity }: Problem): boolean => severity === "skipped";
  return [
    ...problems.filter((it) => isSkip(it) || isWithin(folders, it.path)),
    ...collections
      .withProblems()
      .flatMap(({ route, problems = [] }) => problems.filter((it) => isSkip(it) || touched.has(route))),
  ];
}

function readingProgress({ directory, progress }: BuildInput): (count: number) => void {
  return (count) => {
    progress(() => `read ${counted(count)}…`);
    directory.expectFiles(count);
  };
}

function writingProgress(saved: UpdatedRecords["saved"], progress: Progress): (group: GroupOutput) => void {
  const countOf = (route: string): number => saved.get(route)?.count ?? 0;
  const total = [...saved.keys()].reduce((sum, route) => sum + countOf(route), 0);
  let written = 0;
  return ({ name }) => {
    if (countOf(name) === 0) return;
    written += countOf(name);
    progress(() => `wrote ${formatNumber(written)} of ${counted(total)}…`);
  };
}

// A site with no responses, or no sources, does not load the code for them.
async function updateResponses(
  { source, responses: tree, files, before }: BuildInput,
  finder: StatusFinder,
  addedAndRemoved: AddedAndRemoved,
  problems: Problem[],
): Promise<Cache["responses"]> {
  if (!tree) return undefined;
  const { ResponseUpdate } = await import("./updates/update-responses");
  const responses = await new ResponseUpdate({ ...source, tree }, files, finder).apply(
    before?.responses,
    addedAndRemoved,
  );
  problems.push(...responses.problems);
  return responses;
}

async function updateSources(
  { branchTheme, files, before }: BuildInput,
  statuses: Readonly<ConstructorParameters<typeof EmbeddedStatuses>>,
  addedAndRemoved: AddedAndRemoved,
  problems: Problem[],
): Promise<Cache["sources"]> {
  if (!branchTheme.sources) {
    for (const { file } of before?.sources?.compiled.flatMap((it) => it.files) ?? []) files.retire(file);
    return undefined;
  }
  const [{ SourceUpdate }, { EmbeddedStatuses }] = await Promise.all([
    import("./updates/update-sources"),
    import("./updates/embedded-statuses"),
  ]);
  const update = new SourceUpdate(branchTheme.sources, branchTheme, files, new EmbeddedStatuses(...statuses));
  return update.apply(before?.sources, addedAndRemoved, problems);
}

function createLoaders({ before, files, branchTheme }: BuildInput): Loaders {
  return {
    decadeLoader: new DecadeLoader(files, branchTheme.theme),
    loader: before
      ? new CollectionLoader(files, CACHE_SIZE_FOR_PUSH)
      : new CollectionLoader(files, CACHE_SIZE_FOR_FULL_BUILD, BYTES_KEPT_BY_FULL_BUILD),
    streamLoader: new StreamLoader(files, before ? VOLUMES_FOR_PUSH : VOLUMES_FOR_FULL_BUILD),
  };
}

/** The list of changed statuses, which in a first build is all of them, is not returned, so that its memory is freed. */
async function updateRecords(
  input: BuildInput,
  { decadeLoader, loader, streamLoader }: Loaders,
  pictures: Pictures,
): Promise<UpdatedRecords> {
  const { source, before, key, files, siteUrls } = input;
  const { theme, pins } = input.branchTheme;
  /** Site-wide problems, such as two statuses with one IRI. */
  const siteProblems: Problem[] = [];
  const formerCollections = new CollectionList(decadeLoader, before);
  const scopes = await scopesToRead(input, formerCollections);
  const update = new CollectionUpdate(formerCollections, scopes, {
    site: theme.site,
    files,
    loader,
    pictures,
    onRead: readingProgress(input),
  });
  await update.run(source);
  const collections = formerCollections.with(update.saved);
  const changes = countChanges(input, update);
  const addedAndRemoved = collectAddedAndRemoved(update.touched.values());
  const lookup = new LookupUpdate(theme.site, files, addedAndRemoved).apply(
    before?.lookup ?? [],
    siteProblems,
  );
  const pinCandidates = updatePins(before?.pinCandidates ?? [], pins, addedAndRemoved, siteUrls);
  const finder = new StatusFinder(collections, lookup, loader, files);
  const responses = await updateResponses(input, finder, addedAndRemoved, siteProblems);
  const readers = new ReaderReplies(files, responses, responses !== before?.responses);
  const threadUpdate = new ThreadUpdate(files, finder, siteUrls, readers);
  const threads = threadUpdate.apply(before?.threads ?? { records: [] }, addedAndRemoved);
  const streams = new StreamUpdate(theme.site, files, streamLoader, finder, before?.streams ?? []).apply(
    update.touched,
    { was: before?.threads.records ?? [], is: threads.records, relinked: threadUpdate.relinked },
  );
  const everything = streamLoader.named(streams, STREAMS.everything);
  const searchIndex = updateSearchIndex(files, before?.searchIndex ?? [], everything);
  const statuses = [collections, loader, finder, siteUrls] as const;
  const sources = await updateSources(input, statuses, addedAndRemoved, siteProblems);
  const reread = new Set(scopes.map(({ path }) => path));
  const cache: Cache = {
    key,
    tree: source.tree,
    ...collections.cached,
    lookup,
    threads,
    streams,
    searchIndex,
    responses,
    sources,
    pinCandidates,
    pinned: pinnedRoutes(pins, pinCandidates, siteProblems),
    problems: [...(before?.problems ?? []).filter(({ path }) => !isWithin(reread, path)), ...update.problems],
    ...ownerRecords(input, siteProblems),
    nextFileNumber: files.nextNumber,
  };
  const problems = [...siteProblems, ...problemsToReport(cache, collections, scopes, update.touched)];
  return { cache, changes, problems, saved: update.saved };
}

/** Brings the records up to date with the branch, then stages every output whose records have changed. */
export async function build(input: BuildInput): Promise<BuildResult> {
  const { source, before, files, directory, progress } = input;
  const { theme } = input.branchTheme;
  const loaders = createLoaders(input);
  const pictures = new Pictures(source.repository, directory);
  if (!before) directory.removeUnlessWritten("");
  const { cache, changes, problems, saved } = await updateRecords(input, loaders, pictures);

  const open = recordOpener(files, loaders);
  const onGroup = writingProgress(saved, progress);
  const { repository } = source;
  await stageOutputs(before ? siteOutputs(theme, open(before)) : [], siteOutputs(theme, open(cache)), {
    repository,
    directory,
    pictures,
    onGroup,
  });
  return { cache, changes, problems };
}
