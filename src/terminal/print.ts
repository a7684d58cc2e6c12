import { writeSync } from "node:fs";
import { codeOf, messageOf, UserError } from "../model/problem";

const STANDARD_OUTPUT = 1;
const STANDARD_ERROR = 2;

/** Control characters could drive the terminal, and direction overrides could disguise a line. */
const UNPRINTABLE = /[\x00-\x08\x0B-\x1F\x7F-\x9F\u202A-\u202E\u2066-\u2069]/g;

function printable(text: string): string {
  return text.replace(UNPRINTABLE, "\uFFFD");
}

const closed = new Set<number>();

/** False once standard output has been found closed, as by `head`. */
export function hasReader(): boolean {
  return !closed.has(STANDARD_OUTPUT);
}

/** Ignores write errors, because a closed pipe must not stop the work. */
function writeRaw(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") return void closed.add(descriptor);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

export function print(line: string): void {
  writeRaw(STANDARD_OUTPUT, `${printable(line)}\n`);
}

/** Prints JSON or N-Quads, with unprintable characters escaped instead of replaced. */
export function printData(line: string): void {
  printDataPart(`${line}\n`);
}

export function printDataPart(text: string): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeRaw(STANDARD_OUTPUT, text.replace(UNPRINTABLE, escape));
}

export function printError(line: string): void {
  writeRaw(STANDARD_ERROR, `${printable(line)}\n`);
}

const SYSTEM_ADVICE: Record<string, string> = {
  ENOSPC: "The disk is full. Free some space.",
  EDQUOT: "The disk quota is used up. Free some space.",
  EFBIG: "A file would pass this account's size limit. Raise the limit.",
  EACCES: "Give this user access there.",
  EPERM: "Give this user access there.",
  EROFS: "The file system is read-only. Mount it for writing, or choose another directory.",
  ENOTDIR: "Part of that path is a file. Move it, or choose another directory.",
};

/** Prints an error for the user. STATUS_GIT_DEBUG=1 adds the stack trace. */
export function printFailure(error: unknown): void {
  const code = codeOf(error);
  const advice = code
    ? SYSTEM_ADVICE[code]
    : error instanceof UserError
      ? undefined
      : "Set STATUS_GIT_DEBUG=1 for details.";
  printError(`error: ${messageOf(error)}${advice ? `. ${advice}` : ""}`);
  if (process.env.STATUS_GIT_DEBUG && error instanceof Error) printError(error.stack ?? "");
}
