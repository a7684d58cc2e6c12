import type { ChildProcess } from "node:child_process";
import { closeSync, fstatSync, readSync } from "node:fs";
import type { Socket } from "node:net";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { openScratchFile } from "../files/disk";
import { UserError } from "../model/problem";
import { batchSplitter, damaged } from "./batch-output";
import { resultOf, type Repository } from "./repository";

export type ContentOf = (entry: { object: string }) => Buffer;

interface Answer {
  /** In the order asked for, with nothing in place of an object that git lacks. */
  blobs: (Buffer | undefined)[];
  /** Git's line before each, from its hash to its size. */
  headers: (string | undefined)[];
}

interface Request extends Answer {
  command: "contents" | "info";
  names: readonly string[];
  resolve: (answer: Answer) => void;
  reject: (error: unknown) => void;
}

/** Git answers sooner than the shortest timer fires, so the first few waits block for a moment instead. */
const NAP_MILLISECONDS = 0.1;
const MOST_NAPS = 20;
/** Waiting on this, which nothing ever signals, is how a thread sleeps. */
const NEVER_SET = new Int32Array(new SharedArrayBuffer(4));
const LARGEST_CHUNK = 1 << 16;
const UNKNOWN_OPTION = 129;

/**
 * Loads small blobs through one `git cat-file`. Git answers into a scratch file that we follow:
 * it makes tiny writes for each blob, and a pipe would stall it whenever we are busy.
 */
export class BlobReader {
  private child: ChildProcess;
  /** Git before 2.36 cannot be asked for a size alone. */
  private takesCommands = true;
  private isUnreferenced = false;
  private readonly file: number;
  private readonly requests: Request[] = [];
  private readonly parts: Buffer[] = [];
  private readonly split = batchSplitter({
    onPart: (part, isLast, header) => (isLast ? this.receive(part, header) : this.parts.push(part)),
    onMissing: () => this.receive(undefined),
    wantsInfo: () => this.requests[0]?.command === "info",
  });
  private position = 0;
  private isFollowing = false;
  private failure: unknown;

  constructor(
    private readonly repository: Repository,
    private readonly scratchDirectory: string,
  ) {
    this.file = openScratchFile(scratchDirectory);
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

  /** In bytes, without loading the objects. Nothing if this git cannot tell, or lacks one of them. */
  async sizesOf(objects: readonly string[]): Promise<number[] | undefined> {
    const { headers } = await this.ask(this.takesCommands ? objects : [], "info");
    const sizes = objects.map((_, index) => Number(headers[index]?.split(" ")[2]));
    return sizes.some(Number.isNaN) ? undefined : sizes;
  }

  /** Lets the process end while the reader is idle. Git then ends too, as its input closes. */
  unref(): this {
    this.isUnreferenced = true;
    for (const handle of [this.child, this.child.stdin, this.child.stderr] as (ChildProcess | Socket)[])
      handle.unref();
    return this;
  }

  close(): void {
    this.failure ??= new Error("the reader is closed");
    this.child.stdin?.destroy();
    closeSync(this.file);
  }

  private start(): ChildProcess {
    const mode = this.takesCommands ? ["--batch-command", "--buffer"] : ["--batch"];
    const child = this.repository.spawn(["cat-file", ...mode], ["pipe", this.file, "pipe"]);
    child.stdin?.on("error", () => undefined);
    void resultOf(child).then(({ status, stderr }) => {
      if (status === UNKNOWN_OPTION && this.takesCommands && this.failure === undefined)
        return this.startAgainPlainly();
      this.failure ??= new UserError(`git cat-file failed, writing to ${this.scratchDirectory}: ${stderr}`);
    });
    return child;
  }

  private startAgainPlainly(): void {
    this.takesCommands = false;
    this.child = this.start();
    if (this.isUnreferenced) this.unref();
    for (const request of this.requests.splice(0)) {
      if (request.command === "info") request.resolve(request);
      else this.send(request);
    }
  }

  private ask(names: readonly string[], command: Request["command"] = "contents"): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (names.length === 0) return resolve({ blobs: [], headers: [] });
      this.send({ command, names, blobs: [], headers: [], resolve, reject });
    });
  }

  private send(request: Request): void {
    const [start, end] = this.takesCommands ? [`${request.command} `, "flush\n"] : ["", ""];
    this.requests.push(request);
    this.child.stdin?.write(`${start}${request.names.join(`\n${start}`)}\n${end}`);
    if (!this.isFollowing) void this.follow();
  }

  private async follow(): Promise<void> {
    this.isFollowing = true;
    for (let naps = 0, length = 0; this.requests.length > 0 && this.failure === undefined;) {
      await (naps < MOST_NAPS || length === LARGEST_CHUNK ? nextTurn() : sleep(1));
      try {
        length = this.failure === undefined ? this.readChunk() : 0;
      } catch (error) {
        this.failure = error;
      }
      if (length === 0 && naps++ < MOST_NAPS) Atomics.wait(NEVER_SET, 0, 0, NAP_MILLISECONDS);
    }
    this.isFollowing = false;
    for (const { reject } of this.requests.splice(0)) reject(this.failure);
  }

  private readChunk(): number {
    const chunk = Buffer.allocUnsafe(Math.min(LARGEST_CHUNK, fstatSync(this.file).size - this.position));
    const length = readSync(this.file, chunk, 0, chunk.length, this.position);
    this.position += length;
    this.split(chunk.subarray(0, length));
    return length;
  }

  private receive(last: Buffer | undefined, header?: string): void {
    const request = this.requests[0];
    if (!request) return;
    request.blobs.push(last && this.parts.length > 0 ? Buffer.concat([...this.parts.splice(0), last]) : last);
    request.headers.push(header);
    if (request.blobs.length === request.names.length) this.requests.shift()?.resolve(request);
  }
}
