import { UserError } from "./problem";

export interface Decoded {
  text: string;
  warnings: string[];
}

const utf8 = new TextDecoder("utf-8", { fatal: true });

// Bytes 0x80 to 0x9F. Some Node releases decode "windows-1252" as Latin-1, which lacks these.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

const FORBIDDEN_IN_XML = /[\x00-\x08\x0B\x0C\x0E-\x1F\uFFFE\uFFFF\p{Surrogate}]/gu;
/** Matches terminal escape sequences: colours, cursor moves, titles, links, character sets and keypad modes. */
const ESCAPE_SEQUENCE =
  /\x1B(?:\[[0-?]*[ -/]*[@-~]|[\]PX^_][^\x07\x1B\n]*(?:\x07|\x1B\\)|[()*+][0-~]|[78=>])/g;
const MAYBE_UNCLEAN = /[\x00-\x08\x0B-\x1F\uFFFE\uFFFF]/;

function sequenceLength(lead: number): number {
  return lead < 0xc2 || lead > 0xf4 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** The character whose valid UTF-8 sequence starts at `start`, if one does. */
function utf8At(bytes: Uint8Array, start: number, length: number): string | undefined {
  let code = (bytes[start] ?? 0) & (0xff >> (length + 1));
  for (let index = 1; index < length; index++) {
    const byte = bytes[start + index] ?? 0;
    if ((byte & 0xc0) !== 0x80) return undefined;
    code = (code << 6) | (byte & 0x3f);
  }
  const lowest = length === 2 ? 0x80 : length === 3 ? 0x800 : 0x10000;
  const valid = code >= lowest && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);
  return valid ? String.fromCodePoint(code) : undefined;
}

/** Decodes a mix of UTF-8 and Windows-1252, so that one pasted legacy quote does not garble the text around it. */
function decodeMixed(bytes: Uint8Array): string {
  const characters: string[] = [];
  for (let index = 0; index < bytes.length;) {
    const byte = bytes[index] ?? 0;
    const length = sequenceLength(byte);
    const character = length > 1 ? utf8At(bytes, index, length) : undefined;
    characters.push(character ?? WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte));
    index += character === undefined ? 1 : length;
  }
  return characters.join("").replace(/^\uFEFF/, "");
}

/** Decodes UTF-8, UTF-16 with a byte order mark, or Windows-1252. Removes nothing but the byte order mark. */
export function decodeBytes(bytes: Uint8Array): Decoded {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  if (mark === 0xfffe || mark === 0xfeff) {
    return { text: new TextDecoder(mark === 0xfffe ? "utf-16le" : "utf-16be").decode(bytes), warnings: [] };
  }
  try {
    return { text: utf8.decode(bytes), warnings: [] };
  } catch {
    return {
      text: decodeMixed(bytes),
      warnings: ["not UTF-8, so it was read as Windows-1252. Save it as UTF-8."],
    };
  }
}

/** Decodes XML, in the encoding that its declaration names, if any. */
export function decodeAsDeclared(bytes: Uint8Array): string {
  const { text, warnings } = decodeBytes(bytes);
  const label = /^\s*<\?xml[^>]{0,100}encoding=["']([\w-]+)/.exec(text)?.[1] ?? "";
  if (warnings.length === 0 || /^(?:|utf-?\d+|iso-8859-1|latin1|windows-1252|us-ascii)$/i.test(label))
    return text;
  try {
    return new TextDecoder(label).decode(bytes);
  } catch {
    throw new UserError(`its encoding, ${label}, is unknown`);
  }
}

export function withoutForbiddenCharacters(text: string): string {
  return text.replace(FORBIDDEN_IN_XML, "");
}

/** Cleans text for a terminal, which also obeys C1 controls. Stored text keeps those, as they are misdecoded letters. */
export function withoutTerminalEscapes(text: string): string {
  return text
    .replace(ESCAPE_SEQUENCE, "")
    .replace(/(?:\x1B\]|\x9D)[^\x07\x1B\x9C\x9D]*(?:\x07|\x1B\\|\x9C)|\x9B[0-?]*[ -/]*[@-~]/g, "");
}

/** Removes what XML forbids. Terminal escape sequences are removed whole, leaving no `[31m`. */
export function withoutControlCodes(text: string): string {
  return withoutForbiddenCharacters(text.replace(ESCAPE_SEQUENCE, ""));
}

/** Normalises text for the model: line feeds only, trimmed, and valid in XML. */
export function cleanText(text: string): string {
  return withoutControlCodes(text).replace(/\r\n?/g, "\n").trim();
}

export function oneLine(text: string): string {
  return text.replace(/\s\s+|[^\S ]/g, " ").trim();
}

/** Decodes and cleans the content of one of the author's files. */
export function decodeText(bytes: Uint8Array): Decoded {
  const { text, warnings } = decodeBytes(bytes);
  if (!MAYBE_UNCLEAN.test(text)) return { text: text.trim(), warnings };
  if (withoutForbiddenCharacters(text) !== text) {
    warnings.push("control characters were dropped, as XML forbids them. Remove them, and save it as UTF-8.");
  }
  return { text: cleanText(text), warnings };
}
