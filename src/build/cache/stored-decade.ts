// A decade's file is its part of the archive's JSON-LD, its part of the archive's page, and then its months as JSON.
import { topOf } from "../../model/tree";
import { archivePartOf } from "../../render/outputs/archive-outputs";
import type { ArchivePart, DecadeRecord } from "../../render/records";
import type { SiteTheme } from "../../render/site-theme";
import { foldersOf, isAdvertised, isUnadvertised, type CachedCollection, type CachedDecade } from "./cache";
import type { RecordFiles } from "./record-files";
import { openCollections, type CollectionLoader, type StoredCollection } from "./stored-collection";

/** Saves and loads decades. A month stays the same object for as long as it is unchanged. */
export class DecadeLoader {
  private readonly bytes = new Map<CachedDecade, Buffer>();
  private readonly months = new Map<CachedDecade, readonly CachedCollection[]>();

  constructor(
    private readonly files: RecordFiles,
    private readonly theme: SiteTheme,
  ) {}

  /** `months` must be sorted and not empty. */
  save(prefix: string, months: readonly CachedCollection[]): CachedDecade {
    const advertised = months.filter(isAdvertised);
    const { items, years } = archivePartOf(this.theme, advertised);
    const bytes = Buffer.from(items + years + JSON.stringify(months));
    const itemsEnd = Buffer.byteLength(items);
    const moves = months.flatMap((month) => month.moves ?? []);
    const cached: CachedDecade = {
      prefix,
      count: months.reduce((sum, { count }) => sum + count, 0),
      unlisted: months.reduce((sum, { unlisted = 0 }) => sum + unlisted, 0) || undefined,
      instant: Math.max(...months.map(({ instant }) => instant)),
      moves: moves.length > 0 ? moves : undefined,
      file: [...this.files.write([bytes]), itemsEnd, itemsEnd + Buffer.byteLength(years)],
      tops: [...new Set(months.flatMap(foldersOf).map(topOf))],
      hasProblems: months.some(({ problems }) => problems),
      hasUnadvertised: months.some(isUnadvertised),
    };
    this.bytes.set(cached, bytes);
    this.months.set(cached, months);
    return cached;
  }

  retire({ file }: CachedDecade): void {
    this.files.retire(file);
  }

  monthsOf(cached: CachedDecade): readonly CachedCollection[] {
    const [, , , yearsEnd] = cached.file;
    const months =
      this.months.get(cached) ??
      (JSON.parse(this.bytesOf(cached).toString("utf8", yearsEnd)) as CachedCollection[]);
    this.months.set(cached, months);
    return months;
  }

  archivePartOf(cached: CachedDecade, name: keyof ArchivePart): string {
    const [, , itemsEnd, yearsEnd] = cached.file;
    const [start, end] = name === "items" ? [0, itemsEnd] : [itemsEnd, yearsEnd];
    return this.bytesOf(cached).toString("utf8", start, end);
  }

  private bytesOf(cached: CachedDecade): Buffer {
    const bytes = this.bytes.get(cached) ?? this.files.read(cached.file);
    this.bytes.set(cached, bytes);
    return bytes;
  }
}

export class StoredDecade implements DecadeRecord {
  private knownMonths: StoredCollection[] | undefined;

  constructor(
    private readonly decades: DecadeLoader,
    private readonly loader: CollectionLoader,
    readonly summary: CachedDecade,
    /** The record that this one replaces. */
    private readonly former?: StoredDecade,
  ) {}

  months(): StoredCollection[] {
    return (this.knownMonths ??= openCollections(
      this.loader,
      this.decades.monthsOf(this.summary).filter(isAdvertised),
      this.former?.months(),
    ));
  }

  archivePart(name: keyof ArchivePart): string {
    return this.decades.archivePartOf(this.summary, name);
  }
}
