import type { ChildProcess } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { ensureSuccess, resultOf, type GitResult } from "../../git/repository";
import { UserError } from "../../model/problem";
import type { ObjectWriter } from "./object-writer";
import { checkedOutAmong, followRecentMonths, isSparse } from "./sparse";
import type { Workspace } from "./workspace";

const SCRATCH_REF = "refs/status-git/import";
/** By default glibc returns zlib's buffers to the system after each object, which takes most of fast-import's time. */
const KEEP_MEMORY = { MALLOC_TRIM_THRESHOLD_: String(1 << 26) };
const BYTES_BEFORE_WAITING = 1 << 18;

/** Quotes a path for `git fast-import`. */
function quotedPath(path: string): string {
  return `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}

/** One commit that changes any number of files, streamed through `git fast-import` into one pack. */
export class BulkCommit {
  private readonly paths: string[] = [];
  private readonly removed: string[] = [];
  private readonly child: ChildProcess;
  private readonly ended: Promise<GitResult>;
  private pending: Uint8Array[] = [];
  private pendingBytes = 0;

  constructor(
    private readonly writer: ObjectWriter<Workspace>,
    private readonly head: string | undefined,
  ) {
    this.child = writer.branch.with(KEEP_MEMORY).spawn(["fast-import", "--quiet", "--force"], "pipe");
    this.child.stdin?.on("error", () => undefined);
    this.ended = resultOf(this.child);
    // Only this commit's tree is kept. The real commit is made the usual way, so that it can be signed.
    this.queue(
      `reset ${SCRATCH_REF}\ncommit ${SCRATCH_REF}\nmark :1\ncommitter <> 0 +0000\ndata 0\n${head ? `from ${head}\n` : ""}`,
    );
  }

  /** Sets `path` to new content or an existing blob. `undefined` removes it. */
  async set(path: string, content: string | Uint8Array | { object: string } | undefined): Promise<void> {
    (content === undefined ? this.removed : this.paths).push(path);
    if (content === undefined) {
      this.queue(`D ${quotedPath(path)}\n`);
    } else if (typeof content === "object" && "object" in content) {
      this.queue(`M 100644 ${content.object} ${quotedPath(path)}\n`);
    } else {
      this.queue(`M 100644 inline ${quotedPath(path)}\ndata ${Buffer.byteLength(content)}\n`);
      this.queue(content);
    }
    if (this.pendingBytes > BYTES_BEFORE_WAITING) await this.flush();
  }

  /**
   * Commits and checks out the changes. The branch moves last, and the earlier steps are idempotent, so an interrupted
   * run can simply be repeated.
   */
  async finish(message: string, onCheckout: () => void): Promise<void> {
    const workspace = this.writer.branch;
    this.queue(`\nget-mark :1\n`);
    await this.flush();
    this.child.stdin?.end();
    const result = await this.ended;
    ensureSuccess("fast-import", result);
    await workspace.attempt(["update-ref", "-d", SCRATCH_REF]);
    const tree = await workspace.run(["rev-parse", `${result.stdout.toString().trim()}^{tree}`]);
    const commit = await this.writer.commit(tree, this.head, message);

    if ((await workspace.head()) !== this.head)
      throw new UserError("another commit was made meanwhile, so nothing was changed. Run this again.");
    onCheckout();
    await workspace.run(["read-tree", "-m", "-i", this.head ?? (await workspace.emptyTree()), commit]);
    const shown = await checkedOutAmong(workspace, this.paths);
    await workspace.run(["checkout-index", "--force", "-z", "--stdin"], shown.join("\0"));
    for (const path of this.removed) rmSync(join(workspace.directory, path), { force: true });
    // Without this, files outside the sparse checkout would count as deleted.
    if (await isSparse(workspace)) await workspace.run(["sparse-checkout", "reapply"]);
    await workspace.moveHead(this.head, commit);
    await workspace.attempt(["update-index", "-q", "--refresh"]);
    await followRecentMonths(workspace);
  }

  abandon(): void {
    this.child.kill();
  }

  private queue(content: string | Uint8Array): void {
    const bytes = typeof content === "string" ? Buffer.from(content) : content;
    this.pending.push(bytes);
    this.pendingBytes += bytes.length;
  }

  private async flush(): Promise<void> {
    const bytes = Buffer.concat(this.pending);
    [this.pending, this.pendingBytes] = [[], 0];
    const failure = await new Promise((resolve) => this.child.stdin?.write(bytes, resolve));
    if (failure) throw new UserError(`git fast-import failed: ${(await this.ended).stderr}`);
  }
}
