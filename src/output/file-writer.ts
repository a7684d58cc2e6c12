import { mkdirSync } from "node:fs";
import type * as threads from "node:worker_threads";
import { writerScript } from "status-git:assets";
import { writePieces } from "../files/disk";
import type { Content } from "../render/outputs/output";
import { createHardLink } from "./hard-link";

/** Below this many files, writing them directly is faster than starting a thread. */
const FILES_BEFORE_THREAD = 200;
/** More pieces than this are quicker to join than to write one by one. */
const MAX_WRITES_TO_A_FILE = 16;
const SLOTS = 4;
const SLOT_BYTES = 1 << 21;
const MAX_BYTES_PER_CODE_UNIT = 3;

export interface OutputFile {
  path: string;
  content: Content;
}

/** A range of the shared memory. With a path it starts a file, and without one it continues the previous file. */
export interface Span {
  path?: string;
  /** An already written file, to which this path becomes a hard link. */
  linkTarget?: string;
  /** Whether the path is a directory to make, with its parents. */
  isDirectory?: boolean;
  start: number;
  end: number;
}

export interface Shared {
  memory: SharedArrayBuffer;
  /** A single counter: the slots that the thread has yet to write. */
  busySlots: Int32Array;
}

export interface WriteFailure {
  message: string;
  code?: string;
}

export function bytesOf(content: Content): Uint8Array {
  if (content instanceof Uint8Array) return content;
  return typeof content === "string" ? Buffer.from(content) : Buffer.concat(content.map(bytesOf));
}

export function sizeOf(content: Content): number {
  return Array.isArray(content)
    ? content.reduce((sum, piece) => sum + sizeOf(piece), 0)
    : Buffer.byteLength(content);
}

/**
 * Passes files to a worker thread through a ring buffer in shared memory. Reusing that memory matters as much as the
 * thread does: page faults are a large part of a build on a virtual machine.
 */
class WriterThread {
  private readonly memory = Buffer.from(new SharedArrayBuffer(SLOTS * SLOT_BYTES));
  private readonly busySlots = new Int32Array(new SharedArrayBuffer(4));
  private readonly ended: Promise<WriteFailure | undefined>;
  private readonly worker: threads.Worker;
  private spans: Span[] = [];
  private span: Span = { start: 0, end: 0 };
  private slotEnd = SLOT_BYTES;

  constructor() {
    const workerData: Shared = { memory: this.memory.buffer, busySlots: this.busySlots };
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- Loaded only now, as a small push starts no thread.
    const { Worker } = require("node:worker_threads") as typeof threads;
    this.worker = new Worker(writerScript, { eval: true, workerData });
    this.ended = new Promise((resolve) => this.worker.once("message", resolve).once("error", resolve));
  }

  makeDirectory(path: string): void {
    this.spans.push((this.span = { path, isDirectory: true, start: this.span.end, end: this.span.end }));
  }

  write({ path, content }: OutputFile): void {
    this.spans.push((this.span = { path, start: this.span.end, end: this.span.end }));
    if (Array.isArray(content)) for (const piece of content) this.append(piece);
    else this.append(content);
  }

  writeHardLink(linkTarget: string, path: string): void {
    this.spans.push((this.span = { path, linkTarget, start: this.span.end, end: this.span.end }));
  }

  async finish(): Promise<void> {
    this.sendSlot();
    this.worker.postMessage(null);
    const failure = await this.ended;
    if (failure) throw Object.assign(new Error(failure.message), failure);
  }

  async abandon(): Promise<void> {
    await this.worker.terminate();
  }

  private append(piece: string | Uint8Array): void {
    if (typeof piece === "string" && piece.length * MAX_BYTES_PER_CODE_UNIT <= SLOT_BYTES) {
      if (piece.length * MAX_BYTES_PER_CODE_UNIT > this.slotEnd - this.span.end) this.sendSlot();
      this.span.end += this.memory.write(piece, this.span.end);
      return;
    }
    for (let rest = bytesOf(piece); rest.length > 0;) {
      if (this.span.end === this.slotEnd) this.sendSlot();
      const part = rest.subarray(0, this.slotEnd - this.span.end);
      this.memory.set(part, this.span.end);
      this.span.end += part.length;
      rest = rest.subarray(part.length);
    }
  }

  private sendSlot(): void {
    Atomics.add(this.busySlots, 0, 1);
    this.worker.postMessage(this.spans);
    while (Atomics.load(this.busySlots, 0) === SLOTS) {
      if (Atomics.wait(this.busySlots, 0, SLOTS, 300_000) === "timed-out")
        throw new Error("the disk stopped answering");
    }
    const start = this.slotEnd % this.memory.length;
    this.slotEnd = start + SLOT_BYTES;
    this.spans = [(this.span = { start, end: start })];
  }
}

/** Writes files, on a second thread once there are many, so that rendering need not wait for the disk. */
export class FileWriter {
  private count = 0;
  private last: OutputFile | undefined;
  private thread: WriterThread | undefined;

  /** Starts the thread early if `count` files will need it, so that it boots while the caller does other work. */
  expect(count: number): void {
    if (count > FILES_BEFORE_THREAD) this.thread ??= new WriterThread();
  }

  /** The directory exists for the files that are written here later, but perhaps not yet for anyone else. */
  makeDirectory(path: string): void {
    if (this.thread) this.thread.makeDirectory(path);
    else mkdirSync(path, { recursive: true });
  }

  write(file: OutputFile): void {
    this.expect(++this.count);
    const { last, thread } = this;
    this.last = file;
    if (last && typeof file.content !== "string" && file.content === last.content) {
      if (thread) thread.writeHardLink(last.path, file.path);
      else createHardLink(last.path, file.path);
    } else if (thread) {
      thread.write(file);
    } else {
      const pieces = [file.content].flat();
      writePieces(file.path, pieces.length > MAX_WRITES_TO_A_FILE ? [bytesOf(pieces)] : pieces);
    }
  }

  /** Resolves once every file is written. */
  async finish(): Promise<void> {
    await this.thread?.finish();
  }

  async abandon(): Promise<void> {
    await this.thread?.abandon();
  }
}
