// The parser's own rule for bare addresses takes the marks that close an emphasis for part of the address.
import type { MarkdownIt, StateInline } from "markdown-it";
import { addressFinder, withoutSentenceEnd } from "../model/bare-links";

const SCHEME_AT_END = /(?:^|[^a-z\d+.-])(https?)$/i;
/** Looking back no further keeps the time linear. */
const MOST_DELIMITERS = 100;

/** How many of `marker` have opened an emphasis that has not closed yet. */
function openCount({ delimiters }: StateInline, marker: string): number {
  let count = 0;
  for (const delimiter of delimiters.slice(-MOST_DELIMITERS)) {
    if (delimiter.marker !== marker.charCodeAt(0)) continue;
    if (delimiter.close && count > 0) count--;
    else if (delimiter.open) count++;
  }
  return count;
}

/** Addresses do end in `_`, so it stays unless an emphasis waits for it. */
function withoutClosingMarks(state: StateInline, found: string): string {
  let address = found;
  for (const mark of ["*", "~~"]) {
    const index = address.indexOf(mark);
    if (index >= 0 && openCount(state, mark) > 0) address = withoutSentenceEnd(address.slice(0, index));
  }
  if (!address.endsWith("_")) return address;
  for (let open = openCount(state, "_"); open > 0 && address.endsWith("_"); open--)
    address = withoutSentenceEnd(address.slice(0, -1));
  return address;
}

/** Called at the colon, when the scheme has been read as text already. */
function bareAddress(state: StateInline, isSilent: boolean): boolean {
  const { src, pos, md } = state;
  if (isSilent || state.linkLevel > 0 || !src.startsWith("://", pos)) return false;
  const scheme = SCHEME_AT_END.exec(src.slice(Math.max(0, pos - "https".length - 1), pos))?.[1];
  if (!scheme || state.pending.length < scheme.length) return false;
  const found = addressFinder.matchAtStart(src.slice(pos - scheme.length))?.raw;
  const address = found && withoutClosingMarks(state, found);
  if (!address || address.endsWith("://")) return false;

  state.pending = state.pending.slice(0, -scheme.length);
  state.push("link_open", "a", 1).attrs = [["href", md.normalizeLink(address)]];
  state.push("text", "", 0).content = md.normalizeLinkText(address);
  state.push("link_close", "a", -1);
  state.pos += address.length - scheme.length;
  return true;
}

/** A markdown-it plugin that links bare addresses, with the edges that they have in plain markup. */
export function bareAddresses(parser: MarkdownIt): void {
  parser.inline.ruler.after("text", "bare_address", bareAddress);
}
