import { counted, formatNumber } from "../model/count";

/** Services count a few posts that their exports lack, such as ones just deleted. */
const TOLERATED = { posts: 2, share: 0.05 };

/** What a reader learns of an archive as a whole, for the summary. */
export class Findings {
  /** What to know before pushing. */
  readonly cautions = new Set<string>();
  /** Signs that posts were lost. Each makes the import exit 1. */
  readonly losses = new Set<string>();
  /** Whether the archive itself says that it holds no posts. */
  isKnownEmpty = false;

  private readonly totals = new Map<string, { source: string; stated: number; read: number }>();

  /** `source` is the file that gives the total. The pages of one feed each give it, and share a `whole`. */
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
    // Mastodon's total leaves out direct posts, so finding more loses nothing.
    else if (isFar) this.cautions.add(difference);
  }
}
