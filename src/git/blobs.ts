import type { ChildProcess } from "node:child_process";
import { closeSync, fstatSync, readSync } from "node:fs";
import type { Socket } from "node:net";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { openScratchFile } from "../files/disk";
import { batchSplitter, damaged } from "./batch-output";
import { GitFailure, resultOf, type Repository } from "./repository";

export type ContentOf = (entry: { object: string }) => Buffer;

interface BatchResponse {
  /** In request order, with undefined for an object that git lacks. */
  blobs: (Buffer | undefined)[];
  /** The header line of each object: its hash, type and size. */
  headers: (string | undefined)[];
}

interface Request extends BatchResponse {
  command: "contents" | "info";
  names: readonly string[];
  resolve: (answer: BatchResponse) => void;
  reject: (error: unknown) => void;
}

/** Git responds sooner than the shortest timer fires, so the first few waits block briefly instead. */
const SLEEP_MILLISECONDS = 0.1;
const MAX_SLEEPS = 20;
/** Never signalled: `Atomics.wait` on it is a synchronous sleep. */
const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));
const MAX_CHUNK_BYTES = 1 << 16;
const UNKNOWN_OPTION = 129;
/** After this many waits in a row with no output, of a millisecond each, git may have failed to write it. */
const MAX_SILENT_WAITS = 300;
const HASH = /^(?:[\da-f]{40}|[\da-f]{64})$/;

/**
 * Loads small blobs through one `git cat-file`. Git writes to a temporary file that we poll, because it makes tiny
 * writes and a pipe would stall it whenever we are busy. On a full disk git can lose output without an error, so if the
 * file fails, stays silent or holds a wrong response, the pending requests are sent to a new git through a pipe.
 */
export class BlobReader {
  private child: ChildProcess;
  /** Whether git has `--batch-command`. Before 2.36 it cannot be asked for a size alone. */
  private supportsBatchCommand = true;
  private isUnreferenced = false;
  /** The scratch file. Without one, git answers through a pipe. */
  private file: number | undefined;
  private readonly requests: Request[] = [];
  private readonly parts: Buffer[] = [];
  private split = this.newSplitter();
  private position = 0;
  private isFollowing = false;
  private failure: unknown;

  constructor(
    private readonly repository: Repository,
    scratchDirectory: string,
  ) {
    try {
      this.file = openScratchFile(scratchDirectory);
    } catch {
      // Fall back to a pipe, which is slower but needs no disk space.
    }
    this.child = this.start();
  }

  async read(entries: readonly { object: string }[]): Promise<ContentOf> {
    const contents = await this.readIfPresent(entries.map(({ object }) => object));
    return ({ object }) => {
      const content = contents.get(object);
      if (!content) throw damaged(`${object} is missing`);
      return content;
    };
  }

  async readIfPresent(objects: readonly string[]): Promise<Map<string, Buffer | undefined>> {
    const contents = new Map<string, Buffer | undefined>();
    for (const object of objects) contents.set(object, undefined);
    const distinct = [...contents.keys()];
    const { blobs } = await this.ask(distinct);
    distinct.forEach((object, index) => contents.set(object, blobs[index]));
    return contents;
  }

  /** The hash of the small object that `revision` names, if there is one. */
  async resolve(revision: string): Promise<string | undefined> {
    return (await this.ask([revision])).headers[0]?.split(" ")[0];
  }

  /** Returns sizes in bytes without loading the objects. Undefined if this git is too old, or lacks one of them. */
  async sizesOf(objects: readonly string[]): Promise<number[] | undefined> {
    const { headers } = await this.ask(this.supportsBatchCommand ? objects : [], "info");
    const sizes = objects.map((_, index) => Number(headers[index]?.split(" ")[2]));
    return sizes.some(Number.isNaN) ? undefined : sizes;
  }

  /** Lets the process end while the reader is idle. Git then ends too, as its input closes. */
  unref(): this {
    this.isUnreferenced = true;
    const { stdin, stdout, stderr } = this.child;
    for (const handle of [this.child, stdin, stdout, stderr] as (ChildProcess | Socket | null)[])
      handle?.unref();
    return this;
  }

  close(): void {
    this.failure ??= new Error("the reader is closed");
    this.child.stdin?.destroy();
    this.closeFile();
  }

  private closeFile(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private newSplitter(): (chunk: Buffer) => void {
    return batchSplitter({
      onPart: (part, isLast, header) => (isLast ? this.receive(part, header) : this.parts.push(part)),
      onMissing: (header) => this.receive(undefined, header),
      wantsInfo: () => this.requests[0]?.command === "info",
    });
  }

  private start(): ChildProcess {
    const mode = this.supportsBatchCommand ? ["--batch-command", "--buffer"] : ["--batch"];
    const child = this.repository.spawn(["cat-file", ...mode], ["pipe", this.file ?? "pipe", "pipe"]);
    const isCurrent = (): boolean => child === this.child && this.failure === undefined;
    child.stdin?.on("error", () => undefined);
    child.stdout?.on("data", (chunk: Buffer) => {
      try {
        if (isCurrent()) this.split(chunk);
      } catch (error) {
        this.failure = error;
      }
    });
    void resultOf(child, false).then(({ status, stderr }) => {
      if (!isCurrent()) return;
      if (status === UNKNOWN_OPTION && this.supportsBatchCommand) {
        this.supportsBatchCommand = false;
        this.restart();
      } else if (this.file !== undefined) this.switchToPipe();
      else this.failure = new GitFailure(`git cat-file failed: ${stderr}`);
    });
    return child;
  }

  private switchToPipe(): void {
    this.child.stdin?.destroy();
    this.child.kill();
    this.closeFile();
    this.restart();
  }

  private restart(): void {
    this.parts.length = 0;
    this.split = this.newSplitter();
    this.child = this.start();
    if (this.isUnreferenced) this.unref();
    for (const request of this.requests.splice(0)) {
      const unanswered = { ...request, blobs: [], headers: [] };
      if (request.command === "info" && !this.supportsBatchCommand) request.resolve(unanswered);
      else this.send(unanswered);
    }
  }

  private ask(names: readonly string[], command: Request["command"] = "contents"): Promise<BatchResponse> {
    return new Promise((resolve, reject) => {
      if (names.length === 0) return resolve({ blobs: [], headers: [] });
      this.send({ command, names, blobs: [], headers: [], resolve, reject });
    });
  }

  private send(request: Request): void {
    const [start, end] = this.supportsBatchCommand ? [`${request.command} `, "flush\n"] : ["", ""];
    this.requests.push(request);
    this.child.stdin?.write(`${start}${request.names.join(`\n${start}`)}\n${end}`);
    if (!this.isFollowing) void this.follow();
  }

  /** Polls for git's output. Its timers also keep the process alive while a response through a pipe is pending. */
  private async follow(): Promise<void> {
    this.isFollowing = true;
    for (
      let sleeps = 0, silentWaits = 0, length = 0;
      this.requests.length > 0 && this.failure === undefined;
    ) {
      await (sleeps < MAX_SLEEPS || length === MAX_CHUNK_BYTES ? nextTurn() : sleep(1));
      try {
        length = this.readChunk();
      } catch {
        [length, silentWaits] = [0, Infinity];
      }
      silentWaits = length === 0 ? silentWaits + 1 : 0;
      if (silentWaits > MAX_SILENT_WAITS && this.file !== undefined) this.switchToPipe();
      if (length === 0 && sleeps++ < MAX_SLEEPS) Atomics.wait(NEVER_SET, 0, 0, SLEEP_MILLISECONDS);
    }
    this.isFollowing = false;
    for (const { reject } of this.requests.splice(0)) reject(this.failure);
  }

  private readChunk(): number {
    if (this.file === undefined) return 0;
    const chunk = Buffer.allocUnsafe(Math.min(MAX_CHUNK_BYTES, fstatSync(this.file).size - this.position));
    const length = readSync(this.file, chunk, 0, chunk.length, this.position);
    this.position += length;
    this.split(chunk.subarray(0, length));
    return length;
  }

  private receive(last: Buffer | undefined, header: string): void {
    const request = this.requests[0];
    if (!request) return;
    const name = request.names[request.blobs.length] ?? "";
    // Git echoes a requested hash, and any name that is missing, so a mismatch means that output was lost.
    if (this.file !== undefined && !header.startsWith(name) && (!last || HASH.test(name)))
      throw new Error("part of git's output was lost");
    request.blobs.push(last && this.parts.length > 0 ? Buffer.concat([...this.parts.splice(0), last]) : last);
    request.headers.push(last && header);
    if (request.blobs.length === request.names.length) this.requests.shift()?.resolve(request);
  }
}
