import type { ChildProcess } from "node:child_process";
import { closeSync, fstatSync, readSync } from "node:fs";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { openScratchFile } from "../files/parts";
import { UserError } from "../model/problem";
import { batchSplitter } from "./batch-output";
import { resultOf, type Repository } from "./repository";

export type ContentOf = (entry: { object: string }) => Buffer;

interface Request {
  count: number;
  blobs: Buffer[];
  resolve: (blobs: Buffer[]) => void;
  reject: (error: unknown) => void;
}

const LARGEST_CHUNK = 1 << 16;

/**
 * Loads small blobs through one `git cat-file`. Git answers into a scratch file that we follow:
 * it makes three tiny writes a blob, and a pipe would stall it whenever we are busy.
 */
export class BlobReader {
  private readonly child: ChildProcess;
  private readonly file: number;
  private readonly requests: Request[] = [];
  private readonly parts: Buffer[] = [];
  private readonly split = batchSplitter((part, isLast) => this.receive(part, isLast));
  private position = 0;
  private isFollowing = false;
  private failure: unknown;

  constructor(repository: Repository, scratchDirectory: string) {
    this.file = openScratchFile(scratchDirectory);
    this.child = repository.spawn(["cat-file", "--batch"], ["pipe", this.file, "pipe"]);
    this.child.stdin?.on("error", () => undefined);
    void resultOf(this.child).then(({ stderr }) => {
      this.failure ??= new UserError(`git cat-file failed, writing to ${scratchDirectory}: ${stderr}`);
    });
  }

  async read(entries: readonly { object: string }[]): Promise<ContentOf> {
    const places = new Map<string, number>();
    for (const { object } of entries) if (!places.has(object)) places.set(object, places.size);
    const blobs = await new Promise<Buffer[]>((resolve, reject) => {
      if (places.size === 0) return resolve([]);
      this.requests.push({ count: places.size, blobs: [], resolve, reject });
      this.child.stdin?.write(`${[...places.keys()].join("\n")}\n`, "latin1");
      if (!this.isFollowing) void this.follow();
    });
    return ({ object }) => {
      const content = blobs[places.get(object) ?? -1];
      if (!content) throw new Error(`blob ${object} was not asked for`);
      return content;
    };
  }

  close(): void {
    this.failure ??= new Error("the reader is closed");
    this.child.stdin?.destroy();
    closeSync(this.file);
  }

  private async follow(): Promise<void> {
    this.isFollowing = true;
    while (this.requests.length > 0 && this.failure === undefined) {
      try {
        await (this.readChunk() === LARGEST_CHUNK ? nextTurn() : sleep(1));
      } catch (error) {
        this.failure = error;
      }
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

  private receive(part: Buffer, isLast: boolean): void {
    const request = this.requests[0];
    if (!isLast || !request) return void this.parts.push(part);
    request.blobs.push(this.parts.length > 0 ? Buffer.concat([...this.parts.splice(0), part]) : part);
    if (request.blobs.length === request.count) this.requests.shift()?.resolve(request.blobs);
  }
}
