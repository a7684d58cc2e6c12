import { closeSync, mkdirSync, openSync, writeSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { codeOf, messageOf } from "../model/problem";
import type { Shared, Span, WriteFailure } from "./file-writer";
import { createHardLink } from "./hard-link";

const { memory, busySlots } = workerData as Shared;
const bytes = new Uint8Array(memory);
let file = -1;
let failure: WriteFailure | undefined;

function close(): void {
  if (file >= 0) closeSync(file);
  file = -1;
}

function write({ path, linkTarget, isDirectory, start, end }: Span): void {
  if (path !== undefined) {
    close();
    if (isDirectory) return void mkdirSync(path, { recursive: true });
    if (linkTarget !== undefined) return createHardLink(linkTarget, path);
    file = openSync(path, "w");
  }
  for (let position = start; position < end;) position += writeSync(file, bytes, position, end - position);
}

parentPort?.on("message", (spans: Span[] | null) => {
  try {
    if (!spans) close();
    else if (!failure) spans.forEach(write);
  } catch (error) {
    failure = { message: messageOf(error), code: codeOf(error) };
  }
  Atomics.sub(busySlots, 0, 1);
  Atomics.notify(busySlots, 0);
  if (spans) return;
  parentPort?.postMessage(failure);
  parentPort?.close();
});
