let segmenter: Intl.Segmenter | undefined;

/** The most code units allowed per grapheme. It bounds the work on text with piles of combining marks. */
const UNITS_PER_CHARACTER = 12;

/** Truncates a line to about `length` characters, never inside a grapheme. */
export function excerpt(line: string, length: number): string {
  if (line.length <= length) return line;
  // A space is always a grapheme boundary, and finding one is far cheaper than segmenting.
  const space = line.lastIndexOf(" ", length);
  if (space > length / 2) return `${line.slice(0, space)}…`;

  segmenter ??= new Intl.Segmenter();
  const head = line.slice(0, length * UNITS_PER_CHARACTER);
  let end = 0;
  let count = 0;
  for (const { index } of segmenter.segment(head)) {
    end = index;
    if (count++ === length) break;
  }
  return count <= length && head === line ? line : `${line.slice(0, end)}…`;
}
