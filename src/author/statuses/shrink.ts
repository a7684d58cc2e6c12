import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { copyBlobs } from "../../git/copy-blobs";
import { counted, formatNumber } from "../../model/count";
import { isVersionOf, type UnsavedVersion } from "../../model/picture-versions";
import { messageOf, UserError } from "../../model/problem";
import type { Progress } from "../../model/progress";
import type { StatusPlan } from "../../model/status-plan";
import { nameOf } from "../../model/tree";
import { BulkCommit } from "../git/bulk-commit";
import type { ObjectWriter } from "../git/object-writer";
import { planOf } from "./revise";
import { findUnshrunk, lacksVersions, type Unshrunk } from "./unshrunk";
import { versionFiles } from "./version-files";
import type { Workspace } from "../git/workspace";

export interface ShrinkOptions {
  /** Injected, because it needs a native library. `path` is for messages. */
  versionsOf: (path: string, picture: Buffer) => Promise<UnsavedVersion[]>;
  warn: (message: string) => void;
  progress: Progress;
}

export interface ShrinkResult {
  /** How many pictures gained versions. */
  pictures: number;
  /** How many versions were deleted, as squeezed or of a replaced or removed picture. */
  removed: number;
}

/** How many statuses are processed concurrently. It matches sharp's thread count. */
const CONCURRENCY = 4;

/** One run of `shrinkPictures`. */
class Shrinker {
  readonly done: ShrinkResult = { pictures: 0, removed: 0 };
  private copies = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly scratchDirectory: string,
    private readonly tools: ShrinkOptions,
  ) {}

  /** Returns the new content of each changed file in the status's directory, by name. `undefined` removes it. */
  async changesFor({ status, versionNames }: Unshrunk): Promise<Map<string, Uint8Array | undefined>> {
    const plan = await this.planOf(status);
    if (!plan) return new Map();
    const changes = new Map<string, Uint8Array | undefined>(versionNames.map((name) => [name, undefined]));
    for (const [place, { number, file, versions }] of plan.attachments.entries()) {
      const attachment = status.attachments[place];
      if (!attachment) continue;
      if (!lacksVersions(attachment)) {
        for (const version of versions)
          if (isVersionOf(version, attachment)) changes.delete(nameOf(version.file.path));
        continue;
      }
      const content = await this.read(attachment.object);
      const made = await this.tools.versionsOf(file.path, content);
      for (const [name, bytes] of versionFiles({ content, versions: made }, number)) changes.set(name, bytes);
      if (made.length > 0) this.done.pictures++;
    }
    this.done.removed += [...changes.values()].filter((content) => !content).length;
    return changes;
  }

  private async planOf(status: Unshrunk["status"]): Promise<StatusPlan | undefined> {
    try {
      return await planOf(this.workspace, status);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return void this.tools.warn(messageOf(error));
    }
  }

  /** Reads from git or Git LFS, since a sparse clone has few of the files on disk. */
  private async read(object: string): Promise<Buffer> {
    const destination = join(this.scratchDirectory, String(this.copies++));
    await copyBlobs(this.workspace, [{ object, destination }]);
    const content = readFileSync(destination);
    rmSync(destination);
    return content;
  }
}

/** Adds versions to committed pictures that have none, and removes orphaned versions. Makes at most one commit. */
export async function shrinkPictures(
  writer: ObjectWriter<Workspace>,
  tools: ShrinkOptions,
): Promise<ShrinkResult> {
  const workspace = writer.branch;
  const head = await workspace.head();
  const waiting = await findUnshrunk(workspace, tools.warn);
  const scratchDirectory = mkdtempSync(join(tmpdir(), "status-git-"));
  const shrinking = new Shrinker(workspace, scratchDirectory, tools);
  let commit: BulkCommit | undefined;
  try {
    for (let start = 0; start < waiting.length; start += CONCURRENCY) {
      tools.progress(() => `looked at ${formatNumber(start)} of ${counted(waiting.length)}…`);
      const batch = waiting.slice(start, start + CONCURRENCY);
      const changes = await Promise.all(batch.map((it) => shrinking.changesFor(it)));
      for (const [index, { status }] of batch.entries())
        for (const [name, content] of changes[index] ?? [])
          await (commit ??= new BulkCommit(writer, head)).set(`${status.directory}/${name}`, content);
    }
    const { pictures } = shrinking.done;
    const subject =
      pictures > 0
        ? `Add smaller versions of ${counted(pictures, "picture", "pictures")}`
        : "Remove outdated versions of pictures";
    await commit?.finish(subject, () => undefined);
    return shrinking.done;
  } catch (error) {
    commit?.abandon();
    throw error;
  } finally {
    rmSync(scratchDirectory, { recursive: true, force: true });
  }
}
