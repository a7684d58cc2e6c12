// A markup-neutral tree of a post's content. Sources are parsed into it, and Markdown is written from it.

export type Mark = "strong" | "em" | "strike";

/** A run of text. One line feed is a line break, and two separate paragraphs. */
export interface Words {
  kind: "text" | "code";
  text: string;
  /** Outermost first. */
  marks: readonly Mark[];
}

export interface Link {
  kind: "link";
  url: string;
  /** Empty if the link shows its address. */
  label: readonly Words[];
  title?: string;
  marks: readonly Mark[];
}

export type Inline = Words | Link;

export interface List {
  kind: "list";
  /** The first number of an ordered list. */
  start?: number;
  /** Whether its items are paragraphs rather than lines. */
  isLoose: boolean;
  items: Block[][];
}

export type Alignment = "left" | "center" | "right";

export interface Table {
  kind: "table";
  /** By column. */
  alignments: readonly (Alignment | undefined)[];
  /** The first row is the head. Each has a cell for every column. */
  rows: (readonly Inline[])[][];
}

export type Block =
  | List
  | Table
  | { kind: "paragraph"; inlines: readonly Inline[] }
  | { kind: "quote"; blocks: Block[] }
  | { kind: "code"; text: string; language?: string }
  | { kind: "rule" }
  | { kind: "markdown"; text: string };

export function words(text: string, marks: readonly Mark[] = []): Words {
  return { kind: "text", text, marks };
}

export function link(url: string, label = "", marks: readonly Mark[] = []): Link {
  return { kind: "link", url, label: label.trim() === "" ? [] : [words(label)], marks };
}

export function labelOf({ label }: Link): string {
  return label.map(({ text }) => text).join("");
}

export function isBlank(inlines: readonly Inline[]): boolean {
  return inlines.every((it) => it.kind === "text" && it.text.trim() === "");
}

export function paragraphOf(inlines: readonly Inline[]): Block[] {
  return isBlank(inlines) ? [] : [{ kind: "paragraph", inlines }];
}

export function* everyBlock(blocks: readonly Block[]): Generator<Block> {
  for (const block of blocks) {
    yield block;
    if (block.kind === "quote") yield* everyBlock(block.blocks);
    if (block.kind === "list") yield* everyBlock(block.items.flat());
    if (block.kind === "table") yield* block.rows.flat().flatMap(paragraphOf);
  }
}

/** Maps each paragraph and cell, in order, and removes whatever ends up empty. */
export function mapParagraphs(
  blocks: readonly Block[],
  change: (inlines: readonly Inline[]) => Inline[],
): Block[] {
  return blocks.flatMap((block): Block[] => {
    if (block.kind === "paragraph") return paragraphOf(change(block.inlines));
    if (block.kind === "quote") {
      const inner = mapParagraphs(block.blocks, change);
      return inner.length > 0 ? [{ ...block, blocks: inner }] : [];
    }
    if (block.kind === "table")
      return [{ ...block, rows: block.rows.map((row) => row.map((cell) => change(cell))) }];
    if (block.kind !== "list") return [block];
    const items = block.items
      .map((item) => mapParagraphs(item, change))
      // The items after a numbered one must keep their numbers.
      .filter((item) => item.length > 0 || block.start !== undefined);
    return items.some((item) => item.length > 0) ? [{ ...block, items }] : [];
  });
}
