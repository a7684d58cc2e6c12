// Replaces markdown-it's linkify rule, which includes the closing marks of an emphasis in the URL.
import type { MarkdownIt, StateInline } from "markdown-it";
import { addressFinder, withoutSentenceEnd } from "../../model/bare-links";

const SCHEME_AT_END = /(?:^|[^a-z\d+.-])(https?)$/i;
/** Limits the look-back, to keep parsing linear. */
const MAX_DELIMITERS = 100;
const MAX_ADDRESS_LENGTH = 10_000;

/** Counts the emphases opened with `marker` that are still open. */
function openCount({ delimiters }: StateInline, marker: string): number {
  let count = 0;
  for (const delimiter of delimiters.slice(-MAX_DELIMITERS)) {
    if (delimiter.marker !== marker.charCodeAt(0)) continue;
    if (delimiter.close && count > 0) count--;
    else if (delimiter.open) count++;
  }
  return count;
}

/** The address at `start`, without the marks that close an emphasis around it. */
function addressAt(state: StateInline, start: number): string {
  // Cutting the text before the search, and not the address after it, keeps the time linear.
  let text = state.src.slice(start, start + MAX_ADDRESS_LENGTH);
  for (const mark of ["*", "~~"]) {
    const index = openCount(state, mark) > 0 ? text.indexOf(mark) : -1;
    if (index >= 0) text = text.slice(0, index);
  }
  let address = addressFinder.matchAtStart(text)?.raw ?? "";
  // URLs can end in `_`, so it is removed only if it closes an open emphasis.
  for (let open = openCount(state, "_"); open > 0 && address.endsWith("_"); open--)
    address = withoutSentenceEnd(address.slice(0, -1));
  return address;
}

/** The inline rule. It runs at the colon, after the scheme has already been consumed as text. */
function bareAddress(state: StateInline, isSilent: boolean): boolean {
  const { src, pos, md } = state;
  if (isSilent || state.linkLevel > 0 || !src.startsWith("://", pos)) return false;
  const scheme = SCHEME_AT_END.exec(src.slice(Math.max(0, pos - "https".length - 1), pos))?.[1];
  if (!scheme || state.pending.length < scheme.length) return false;
  const address = addressAt(state, pos - scheme.length);
  if (!address) return false;

  state.pending = state.pending.slice(0, -scheme.length);
  state.push("link_open", "a", 1).attrs = [["href", md.normalizeLink(address)]];
  state.push("text", "", 0).content = md.normalizeLinkText(address);
  state.push("link_close", "a", -1);
  state.pos += address.length - scheme.length;
  return true;
}

/** A markdown-it plugin that links bare URLs, with the same boundaries as in plain markup. */
export function bareAddresses(parser: MarkdownIt): void {
  parser.inline.ruler.after("text", "bare_address", bareAddress);
}
