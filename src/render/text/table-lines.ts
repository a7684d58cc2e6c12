const TABLE = /<table\b[^>]*?( dir="\w+")?>(.*?)<\/table>/gs;
const ROW = /<tr>(.*?)<\/tr>/gs;
const CELL = /<(t[hd])\b[^>]*>(.*?)<\/\1>/gs;

function lineOf(row: string): string {
  return Array.from(row.matchAll(CELL), ([, name, content]) =>
    name === "th" && content ? `<strong>${content}</strong>` : content,
  ).join(" | ");
}

/** Rewrites each table of our own rendered content as a paragraph, with a line for each row and bars between cells. */
export function withTablesAsLines(blocks: string): string {
  return blocks.replace(TABLE, (_, direction: string | undefined, rows: string) => {
    const lines = Array.from(rows.matchAll(ROW), ([, row = ""]) => lineOf(row));
    return `<p${direction ?? ""}>${lines.join("<br/>")}</p>`;
  });
}
