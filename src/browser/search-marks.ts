import { matchRanges, type MatchRange } from "./match-ranges";

/** What a drawn status says that search does not look at. */
const NOT_SEARCHED = "footer, time, .byline, .reply, .download, figcaption summary, script, style";
const LINES = "p, br, hr, li, ul, ol, blockquote, pre, tr";
const CELLS = "th, td";
const FIELDS = "div, h1, h2, h3, summary, figcaption";
/** Stands between a title, a warning, a text and a description, since no phrase crosses those. */
export const FIELD_BREAK = "\0";
/** Stands for a picture or a video. */
export const PICTURE = "\uFFFC";

export interface Marked {
  /** The element's text, with a line break around each block. */
  text: string;
  /** Each match, with its first `<mark>`. */
  found: (MatchRange & { mark?: HTMLElement })[];
}

/** What stands before and after an element's text. */
function edgeOf(element: Element): string {
  if (element.matches(LINES)) return "\n";
  if (element.matches(CELLS)) return " ";
  return element.matches(FIELDS) ? FIELD_BREAK : "";
}

function readText(root: Element): { text: string; nodes: { node: Text; offset: number }[] } {
  let text = "";
  const nodes: { node: Text; offset: number }[] = [];
  const read = (node: Node): void => {
    if (node instanceof Text) {
      nodes.push({ node, offset: text.length });
      text += node.data;
    } else if (node instanceof Element && !node.matches(NOT_SEARCHED)) {
      const edge = edgeOf(node);
      text += node.matches("figure :is(img, video)") ? PICTURE : edge;
      node.childNodes.forEach(read);
      text += edge;
    }
  };
  root.childNodes.forEach(read);
  return { text, nodes };
}

/** Wraps each match in `<mark>`, or in several where it crosses elements. It only splits text, and parses nothing. */
export function markMatches(root: Element, terms: readonly string[]): Marked {
  const { text, nodes } = readText(root);
  const found: Marked["found"] = matchRanges(text, terms);
  let open: Marked["found"] = [];
  let next = 0;
  for (const { node, offset } of nodes) {
    const nodeEnd = offset + node.length;
    open = open.filter(({ end }) => end > offset);
    for (let range = found[next]; range && range.start < nodeEnd; range = found[++next]) open.push(range);
    // White space between blocks would become a line of its own.
    if (open.length === 0 || /^\s*\n\s*$/.test(node.data)) continue;

    const parts = document.createDocumentFragment();
    let mark: HTMLElement | undefined;
    let done = offset;
    for (const range of open) {
      if (!mark || range.start > done) {
        const start = Math.max(range.start, done);
        mark = document.createElement("mark");
        parts.append(text.slice(done, start), mark);
        done = start;
      }
      const end = Math.max(done, Math.min(range.end, nodeEnd));
      mark.append(text.slice(done, end));
      range.mark ??= mark;
      done = end;
    }
    parts.append(text.slice(done, nodeEnd));
    node.replaceWith(parts);
  }
  return { text, found };
}
