import { fold } from "../render/text/matching";

/** Where a term occurs in a text that is not folded. */
export interface MatchRange {
  term: string;
  start: number;
  end: number;
}

/** A character with its accents, or a whole emoji, which a mark must not split. */
const CHARACTER = /.(?:[\p{M}\uFF9E\uFF9F\p{Emoji_Modifier}]|\u200D\p{Extended_Pictographic}?)*/gsu;

interface Piece {
  folded: string;
  start: number;
  end: number;
}

/** Folds a text in the smallest pieces that give the same as folding it whole. */
function foldInPieces(text: string): Piece[] {
  const pieces: Piece[] = [];
  for (const { 0: character, index: start } of text.matchAll(CHARACTER)) {
    const isAscii = character.length === 1 && character < "\x80";
    const folded = isAscii ? character.toLowerCase() : fold(character);
    const [last, end] = [pieces.at(-1), start + character.length];
    // Some characters vanish, and some join the one before, as Korean letters do.
    if (last && !isAscii && (!folded || (last.folded + folded).normalize() !== last.folded + folded)) {
      last.folded = fold(text.slice(last.start, end));
      last.end = end;
    } else pieces.push({ folded, start, end });
  }
  return pieces;
}

/** Finds the terms in a text, in order. A space in a phrase stands for any white space. Ranges may overlap. */
export function matchRanges(text: string, terms: readonly string[]): MatchRange[] {
  const pieces = foldInPieces(text);
  const folded = pieces.map((piece) => piece.folded).join("");
  const pieceAt = pieces.flatMap((piece) => Array<Piece>(piece.folded.length).fill(piece));
  return terms
    .flatMap((term) => {
      const pattern = term.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll(" ", "\\s+");
      return [...folded.matchAll(new RegExp(pattern, "g"))].map(({ 0: found, index }) => ({
        term,
        start: pieceAt[index]?.start ?? 0,
        end: pieceAt[index + found.length - 1]?.end ?? 0,
      }));
    })
    .sort((a, b) => a.start - b.start);
}
