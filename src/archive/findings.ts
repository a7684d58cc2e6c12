import { counted, formatNumber } from "../model/count";

/**
 * How far an export may fall short of its stated total. Services count a few posts that it lacks, such as just deleted
 * ones.
 */
const TOLERATED = { posts: 2, share: 0.05 };

/** Notes on an archive as a whole, for the summary. */
export class Findings {
  /** Warnings that the author should read before pushing. */
  readonly cautions = new Set<string>();
  /** Signs that posts were lost. Each makes the import exit 1. */
  readonly losses = new Set<string>();
  /** Whether the archive itself says that it holds no posts. */
  isKnownEmpty = false;

  private readonly totals = new Map<string, { source: string; stated: number; read: number }>();

  /**
   * Records the number of posts that the file `source` states. The pages of one feed each state it, and share a
   * `whole`.
   */
  addTotal(source: string, stated: number, read: number, whole = source): void {
    this.totals.set(whole, { source, stated, read: read + (this.totals.get(whole)?.read ?? 0) });
  }

  /** Call once every record has been read. */
  compareTotals(): void {
    for (const { source, stated, read } of this.totals.values()) this.compare(source, stated, read);
  }

  private compare(source: string, stated: number, read: number): void {
    const difference = `${source} gives a total of ${counted(stated, "post", "posts")}, but ${formatNumber(read)} could be found.`;
    const isFar = Math.abs(stated - read) > Math.max(TOLERATED.posts, stated * TOLERATED.share);
    if (stated === 0 && read === 0) this.isKnownEmpty = true;
    else if (read === 0 || (isFar && read < stated))
      this.losses.add(`${difference} Get the whole export, and import again.`);
    // Mastodon's total excludes direct posts, so finding more than stated is not a loss.
    else if (isFar) this.cautions.add(difference);
  }
}
