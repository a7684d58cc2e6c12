/** The line under a table's head, such as `| --- | :-: |`, perhaps inside a quote. */
const DELIMITER_ROW = /^[ \t>|:-]+$/;

/**
 * Returns the most cells that the tables of a Markdown text can have, without parsing it. The parser pads short rows,
 * so a little text can produce a huge table.
 */
export function mostTableCells(text: string): number {
  if (!text.includes("|")) return 0;
  let [cells, columns, previous] = [0, 0, ""];
  for (const line of text.split(/\r\n?|\n/)) {
    if (line.trim() === "") columns = 0;
    else if (previous.includes("|") && DELIMITER_ROW.test(line))
      columns = Math.max(columns, line.match(/-+/g)?.length ?? 0);
    // The delimiter row counts in place of the head.
    cells += columns;
    previous = line;
  }
  return cells;
}
