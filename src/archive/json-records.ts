import { decodeBytes } from "../model/decode";
import { UserError } from "../model/problem";

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');

function endOfString(bytes: Buffer, start: number): number {
  let position = start + 1;
  while (position < bytes.length && bytes[position] !== QUOTE)
    position += bytes[position] === BACKSLASH ? 2 : 1;
  return position;
}

/** Where the list starts: the first one, or the one under `key` in the outermost object. */
function startOfList(bytes: Buffer, key: string | undefined): number {
  if (key === undefined) return bytes.indexOf("[");
  let depth = 0;
  for (let position = 0; position < bytes.length; position++) {
    const byte = bytes[position];
    if (byte === OPEN_OBJECT || byte === OPEN_LIST) depth++;
    if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) depth--;
    if (byte !== QUOTE) continue;
    const [start, end] = [position + 1, (position = endOfString(bytes, position))];
    const isKey = depth === 1 && bytes.toString("latin1", start, end) === key;
    if (isKey && /^"\s*:\s*\[/.test(bytes.toString("latin1", end, end + 100))) return bytes.indexOf("[", end);
  }
  return -1;
}

/**
 * Cuts a JSON list into the text of each item. Parsing them one by one keeps memory low, and
 * lets one damaged record, or a download that broke off, cost only itself.
 */
export function* jsonRecords(file: Buffer, key?: string): Generator<string> {
  const bytes = file[0] === 0xff || file[0] === 0xfe ? Buffer.from(decodeBytes(file).text) : file;
  let start = startOfList(bytes, key) + 1;
  if (start === 0) throw new UserError(`it holds no list${key ? ` named ${key}` : ""}`);
  let depth = 0;
  for (let position = start; position < bytes.length; position++) {
    const byte = bytes[position];
    if (byte === QUOTE) {
      position = endOfString(bytes, position);
    } else if (depth === 0 && (byte === COMMA || byte === CLOSE_LIST)) {
      const { text } = decodeBytes(bytes.subarray(start, position));
      if (text.trim() !== "") yield text;
      if (byte === CLOSE_LIST) return;
      start = position + 1;
    } else if (byte === OPEN_OBJECT || byte === OPEN_LIST) {
      depth++;
    } else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) {
      depth--;
    }
  }
  throw new UserError("it breaks off before its end");
}
