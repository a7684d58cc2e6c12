import { directionOf } from "../render/text/direction";
import type { MatchRange } from "./match-ranges";
import { render, views } from "./page";
import type { SearchedStatus } from "./search-blocks";
import { FIELD_BREAK, markMatches, PICTURE } from "./search-marks";

const WARNING = "details:not(figcaption *)";
/** About what fits on a line of a phone. */
const LINE_LENGTH = 40;
/** A match further down than this many lines is repeated at the top of its hit. */
const LINES_AT_A_GLANCE = 10;
const EXCERPT_CONTEXT = 50;

/** Counts from the text, not the layout, as what is behind a warning has none. */
function isFarDown(textBefore: string): boolean {
  const lines = textBefore.replaceAll(FIELD_BREAK, "\n").split("\n");
  const count = lines.reduce((sum, line) => sum + Math.ceil(line.length / LINE_LENGTH), 0);
  return count > LINES_AT_A_GLANCE || textBefore.includes(PICTURE);
}

function wordsAround(text: string, { start, end }: MatchRange): string {
  let before = text.slice(0, start).split(FIELD_BREAK).at(-1) ?? "";
  let after = text.slice(end).split(FIELD_BREAK)[0] ?? "";
  // Cuts at a space if one is near, and never inside a surrogate pair.
  if (before.length > EXCERPT_CONTEXT)
    before = `…${before.slice(-EXCERPT_CONTEXT).replace(/^\S{0,15}\s+|^\p{Cs}/u, "")}`;
  if (after.length > EXCERPT_CONTEXT)
    after = `${after.slice(0, EXCERPT_CONTEXT).replace(/\s+\S{0,15}$|\p{Cs}$/u, "")}…`;
  return (before + text.slice(start, end) + after).trim();
}

function quotation(tag: string, className: string, text: string, terms: readonly string[]): HTMLElement {
  const quoted = Object.assign(document.createElement(tag), { className, dir: directionOf(text) });
  quoted.append(text);
  markMatches(quoted, terms);
  return quoted;
}

/** Draws a status so that the reader sees at once why it matches. */
export function drawHit({ node, marks }: SearchedStatus, terms: readonly string[]): HTMLElement {
  const hit = document.createElement("div");
  hit.dataset.status = node["@id"];
  hit.innerHTML = render("entry", views.entry(node, marks)).markup;
  const { text, found } = markMatches(hit, terms);
  for (const description of hit.querySelectorAll<HTMLDetailsElement>("figcaption details"))
    description.open ||= description.querySelector("mark") !== null;

  const firsts = terms.flatMap((term) => found.find((it) => it.term === term) ?? []);
  const warning = node.summary ? hit.querySelector(`${WARNING} > summary`) : null;
  const isBehindWarning = ({ mark }: { mark?: HTMLElement }): boolean =>
    Boolean(mark?.closest(WARNING) && !mark.closest("summary"));
  // Shows no more of what the warning covers than the reader has typed.
  const covered = firsts.filter(isBehindWarning).map(({ start, end }) => text.slice(start, end));
  if (covered.length > 0) {
    const note = Object.assign(document.createElement("small"), { className: "match-inside", dir: "auto" });
    const [before = "", after = ""] = views.say("matchInside").split("{words}");
    note.lang = views.site.wordsLanguage;
    note.append(before, quotation("bdi", "", covered.join(" … "), terms), after);
    warning?.append(" ", note);
  }

  const top = warning?.nextElementSibling ?? hit.querySelector(".e-content") ?? hit.firstChild;
  const excerpts: string[] = [];
  for (const range of firsts.sort((a, b) => a.start - b.start)) {
    const isQuoted = excerpts.some((it) => it.includes(text.slice(range.start, range.end)));
    // An owner's template may cover a status in some other way, which an excerpt would get around.
    const mayQuote = !node.summary || (warning && isBehindWarning(range));
    if (mayQuote && !isQuoted && isFarDown(text.slice(0, range.start)))
      excerpts.push(wordsAround(text, range));
  }
  for (const words of excerpts) {
    const excerpt = quotation("p", "excerpt quiet", words, terms);
    excerpt.lang = node.language ?? views.site.language;
    top?.before(excerpt);
  }
  return hit;
}
