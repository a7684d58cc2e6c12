import { scopeOf } from "../../git/changed-paths";
import { readStatusesIn } from "../../git/read-statuses";
import type { ReadableTree } from "../../git/readable-tree";
import type { Problem } from "../../model/problem";
import type { Status } from "../../model/status";
import { contentWriterFor } from "../../render/text/content";
import { plainTextOf } from "../../render/text/html";
import { matches, termsOf } from "../../render/text/matching";
import type { Branch } from "../git/branch";
import { readDrafts } from "./drafts";
import { StatusIndex, type IndexedStatus } from "./status-index";

export interface ListQuery {
  /** Search terms, in the syntax of the site's search page. */
  words?: string;
  topic?: string;
  /** Whether to list the drafts, in place of the statuses. */
  drafts?: boolean;
}

export interface Listed {
  status: Status;
  /** Its text as a reader sees it, on one line. */
  words: string;
}

/** Batches start small so that the newest appear at once, and grow so that a full search runs git few times. */
const [FIRST_BATCH, BATCH_GROWTH, MAX_BATCH] = [30, 8, 20_000];

async function* inBatches(
  source: ReadableTree,
  newestFirst: Iterable<IndexedStatus>,
  topic: string | undefined,
): AsyncGenerator<Status[]> {
  const directories: string[] = [];
  const read = async (): Promise<Status[]> =>
    (await readStatusesIn(source, directories.splice(0).map(scopeOf))).statuses.reverse();
  let size = FIRST_BATCH;
  for (const status of newestFirst) {
    if (topic !== undefined && status.topic !== topic) continue;
    if (directories.push(status.directory) < size) continue;
    yield await read();
    size = Math.min(size * BATCH_GROWTH, MAX_BATCH);
  }
  yield await read();
}

/** A branch's statuses and drafts, ready to be listed. */
export class Listing {
  private constructor(
    private readonly source: ReadableTree,
    readonly index: StatusIndex,
    readonly drafts: readonly Status[],
    /** Problems found in the drafts. */
    readonly problems: readonly Problem[],
  ) {}

  /** Returns undefined before the first commit. */
  static async open(branch: Branch): Promise<Listing | undefined> {
    const source = await branch.committedTree();
    if (!source) return undefined;
    const [index, { statuses, problems }] = await Promise.all([
      StatusIndex.open(branch, source),
      readDrafts(branch),
    ]);
    return new Listing(source, index, statuses, problems);
  }

  /** Yields the matches newest first, reading statuses only as they are consumed. */
  async *find({ words = "", topic, drafts }: ListQuery): AsyncGenerator<Listed> {
    const terms = termsOf(words);
    const batches = drafts
      ? [this.drafts.filter((draft) => topic === undefined || draft.topic === topic).reverse()]
      : inBatches(this.source, this.index.newestFirst(), topic);
    for await (const statuses of batches) {
      // Only the plain text is kept, so the site's URL does not matter.
      const writeContent = await contentWriterFor(statuses, "http://localhost");
      for (const status of statuses) {
        const [{ title, summary, attachments }, content] = [status, writeContent(status)];
        if (terms.length === 0 || matches({ title, summary, content, attachment: attachments }, terms))
          yield { status, words: plainTextOf(content) };
      }
    }
  }
}
