import { oneLine } from "../../model/decode";

/** A run of codes such as `:blobcat:`. A colon that touches a letter or a digit, as in `10:30:45`, starts none. */
const EMOJI_CODES = /(?<![A-Za-z\d]):\w{2,100}:(?::?\w{2,100}:){0,100}(?![A-Za-z\d])/g;

/** Removes the codes of custom emoji from a name. Their pictures are on other hosts, from which pages load nothing. */
export function withoutEmojiCodes(name: string): string {
  return name.includes(":") ? oneLine(name.replace(EMOJI_CODES, " ").replaceAll("\u200B", "")) : name;
}
