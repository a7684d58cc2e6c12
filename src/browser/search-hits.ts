import { matches } from "../render/text/matching";
import { instantOf, MissingError } from "./page";
import { findBlocks, loadBlock, type SearchedStatus } from "./search-blocks";

const MOST_PARALLEL_LOADS = 4;

/** The hits of one search, newest first, found a block at a time. */
export class Hits {
  readonly found: SearchedStatus[] = [];
  private waiting: string[] | undefined;
  private readonly read = new Set<string>();
  private readonly loading = new Map<string, Promise<SearchedStatus[]>>();

  constructor(private readonly terms: readonly string[]) {}

  get isComplete(): boolean {
    return this.waiting?.length === 0;
  }

  /** Reads the next block on the way to `wanted` hits. After a failure, another call carries on. */
  async advance(wanted: number): Promise<void> {
    this.waiting ??= (await findBlocks(this.terms)).filter((name) => !this.read.has(name));
    const [name, ...ahead] = this.waiting.slice(0, this.blocksToLoad(wanted));
    if (name === undefined) return;
    const block = this.load(name);
    for (const later of ahead) void this.load(later);
    try {
      this.add(await block);
      this.read.add(name);
      this.waiting.shift();
    } catch (error) {
      // A push may have replaced the block since it was listed.
      if (error instanceof MissingError) this.waiting = undefined;
      throw error;
    } finally {
      this.loading.delete(name);
    }
  }

  /** Judges by the hits so far, so that a common word loads no block in vain and a rare one does not wait for each. */
  private blocksToLoad(wanted: number): number {
    const needed = ((wanted - this.found.length) * this.read.size) / Math.max(1, this.found.length);
    return Math.max(1, Math.min(MOST_PARALLEL_LOADS, Math.floor(needed)));
  }

  private load(name: string): Promise<SearchedStatus[]> {
    let block = this.loading.get(name);
    if (!block) {
      this.loading.set(name, (block = loadBlock(name)));
      block.catch(() => this.loading.delete(name));
    }
    return block;
  }

  private add(block: readonly SearchedStatus[]): void {
    // Blocks from before and after a push can overlap.
    const known = new Set(this.found.map(({ node }) => node["@id"]));
    const last = this.found.at(-1);
    const latest = last ? instantOf(last.node.created) : Infinity;
    const hits = block.filter(
      ({ node }) =>
        matches(node, this.terms) && !known.has(node["@id"]) && !(instantOf(node.created) > latest),
    );
    for (const hit of hits) this.found.push(hit);
  }
}
