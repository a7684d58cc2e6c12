import { isUtf8 } from "node:buffer";
import { JSONParser } from "@streamparser/json";
import { formatNumber } from "../model/count";
import { decodeBytes } from "../model/decode";
import { messageOf, UserError } from "../model/problem";
import type { Findings } from "./findings";

const CHUNK = 1 << 16;
const LAST_ASCII = 0x7f;
const AFTER_THE_END = Buffer.from("; \t\r\n\0");

/** Strips the JavaScript assignment from the start of Twitter's files, leaving the JSON. They are never executed. */
function jsonPart(file: Buffer): Buffer {
  const bytes = file[0] === 0xff || file[0] === 0xfe ? Buffer.from(decodeBytes(file).text) : file;
  const start = bytes.findIndex((byte) => "[{".includes(String.fromCharCode(byte)));
  if (start < 0) throw new UserError("it holds no JSON");
  return bytes.subarray(start, bytes.findLastIndex((byte) => !AFTER_THE_END.includes(byte)) + 1);
}

/** Yields UTF-8 chunks that end between characters, so that a large file in a legacy encoding is never decoded whole. */
function* chunksOf(bytes: Buffer): Generator<Buffer> {
  for (let start = 0, end: number; start < bytes.length; start = end) {
    for (end = start + CHUNK; (bytes[end] ?? 0) > LAST_ASCII;) end++;
    const chunk = bytes.subarray(start, end);
    yield isUtf8(chunk) ? chunk : Buffer.from(decodeBytes(chunk).text);
  }
}

/** Parses a small file in one go. */
export function jsonValue(file: Buffer): unknown {
  return JSON.parse(decodeBytes(jsonPart(file)).text);
}

/** Where the records are in an object, and which of its other fields to keep. */
export interface JsonLayout {
  listKey: string;
  /** Each key's value is filled in when the parser reaches it. */
  fields: Map<string, unknown>;
}

/**
 * Streams the items of a JSON array, to keep memory low. A duplicate key yields both its arrays. On damaged input it
 * throws, after yielding everything before the damage.
 */
export function* jsonValues(file: Buffer, layout?: JsonLayout): Generator<unknown> {
  const paths = layout ? [`${layout.listKey}.*`, ...layout.fields.keys()] : ["*"];
  const parser = new JSONParser({ paths: paths.map((path) => `$.${path}`), keepStack: false });
  const ready: unknown[] = [];
  parser.onValue = ({ key, value, stack }) =>
    void (layout && stack.length === 1 ? layout.fields.set(String(key), value) : ready.push(value));
  for (const chunk of chunksOf(jsonPart(file))) {
    let isDamaged = false;
    try {
      parser.write(chunk);
    } catch {
      // The parser's own message quotes the file, which can be a private post.
      isDamaged = true;
    }
    yield* ready.splice(0);
    if (isDamaged) throw new UserError("it is not valid JSON from there on");
  }
  if (!parser.isEnded) throw new UserError("it breaks off before its end");
}

/** Like `jsonValues`, with each record's position. Damage ends the file, and is reported as a loss. */
export function* jsonRecords(
  name: string,
  file: Buffer,
  findings: Findings,
  layout?: JsonLayout,
): Generator<{ where: string; value: unknown }> {
  let number = 0;
  try {
    for (const value of jsonValues(file, layout)) yield { where: `${name}, record ${++number}`, value };
  } catch (error) {
    const where = number > 0 ? `${name}, after record ${formatNumber(number)}` : name;
    findings.losses.add(`${where}: ${messageOf(error)}. Mend it or get a new export, and import again.`);
  }
}
