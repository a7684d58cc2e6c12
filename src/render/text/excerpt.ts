let segmenter: Intl.Segmenter | undefined;

/** One character as a reader sees it can take many code units; this bounds a pile of accents. */
const UNITS_PER_CHARACTER = 12;

/** The start of one line of text, about `length` characters long, never cut inside a character. */
export function excerpt(line: string, length: number): string {
  if (line.length <= length) return line;
  // A space always starts a character, and finding one is far cheaper than segmenting.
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
