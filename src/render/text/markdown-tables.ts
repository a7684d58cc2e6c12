import type { MarkdownIt, StateCore } from "markdown-it";

/** The cells of a row of a table's body, which has nothing before it but indentation and the marks of quotes. */
function cellsOf(line: string): string[] {
  const cells = line
    .replace(/^[\s>]*\|?/, "")
    .trimEnd()
    .split(/(?<!\\)\|/);
  return cells.at(-1) === "" ? cells.slice(0, -1) : cells;
}

/** The parser drops the cells that a row has more than its head. This joins them to the last one, so no word is lost. */
function keepExtraCells({ src, tokens }: StateCore): void {
  let lines: string[] | undefined;
  let [line, columns] = [0, 0];
  for (const [place, { type, map }] of tokens.entries()) {
    if (type === "tr_open") [line, columns] = [map?.[0] ?? 0, 0];
    else if (type === "td_open") columns++;
    else if (type === "tr_close" && columns > 0) {
      lines ??= src.split("\n");
      const [cells, last] = [cellsOf(lines[line] ?? ""), tokens[place - 2]];
      if (!last || cells.slice(columns).every((cell) => cell.trim() === "")) continue;
      const joined = cells.slice(columns - 1).join("|");
      last.content = joined.replaceAll("\\|", "|").trim();
    }
  }
}

/** A markdown-it plugin for tables. Check `mostTableCells` before parsing with it. */
export function tables(parser: MarkdownIt): void {
  parser.enable("table").core.ruler.after("block", "extra_cells", keepExtraCells);
}
