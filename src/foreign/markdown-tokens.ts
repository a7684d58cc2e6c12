import { cleanText } from "../model/decode";
import type { Inline, Link, Mark } from "./blocks";

export type Token =
  | { kind: "text" | "code"; text: string }
  | { kind: "open" | "close"; mark: Mark }
  | { kind: "link"; link: Link };

/** Like `cleanText`, without trimming. It must run before escaping, as removing characters later could form markup. */
export function cleaned(text: string): string {
  return cleanText(`¶${text}¶`).slice(1, -1);
}

/** Removes spaces before a line break, and collapses blank lines into one. */
function tidySpace(space: string, isLabel: boolean): string {
  const lines = space.split("\n");
  if (lines.length === 1) return space;
  return isLabel ? " " : "\n".repeat(Math.min(2, lines.length - 1)) + lines.at(-1);
}

/** Buffers whitespace until it sees what follows, since emphasis can neither start nor end with a space. */
class Tokenizer {
  readonly tokens: Token[] = [];
  private readonly open: Mark[] = [];
  private space = "";
  /** How many of the open marks continue across `space`. */
  private kept = 0;

  constructor(private readonly isLabel: boolean) {}

  add(inline: Inline): void {
    const { marks } = inline;
    if (inline.kind === "link") return this.addShown({ kind: "link", link: inline }, marks);
    const text = cleaned(inline.text);
    if (inline.kind === "code") {
      if (text !== "") this.addShown({ kind: "code", text: text.replaceAll("\n", " ") }, marks);
      return;
    }
    for (const [part, space] of text.matchAll(/(\s+)|\S+/g)) {
      if (!space) this.addShown({ kind: "text", text: part }, marks);
      else {
        this.space += space;
        this.keepOnly(marks);
      }
    }
  }

  closeFrom(depth: number): void {
    for (const mark of this.open.splice(depth).reverse()) this.tokens.push({ kind: "close", mark });
  }

  private keepOnly(marks: readonly Mark[]): void {
    const ended = this.open.findIndex((mark) => !marks.includes(mark));
    if (ended >= 0) this.kept = Math.min(this.kept, ended);
  }

  private addShown(token: Token, marks: readonly Mark[]): void {
    const space = this.tokens.length > 0 ? tidySpace(this.space, this.isLabel) : "";
    this.keepOnly(space.startsWith("\n\n") ? [] : marks);
    this.closeFrom(this.kept);
    if (space !== "") this.push({ kind: "text", text: space });
    for (const mark of marks.filter((it) => !this.open.includes(it))) {
      this.open.push(mark);
      this.tokens.push({ kind: "open", mark });
    }
    this.push(token);
    [this.space, this.kept] = ["", this.open.length];
  }

  private push(token: Token): void {
    const last = this.tokens.at(-1);
    if (last && "text" in last && "text" in token && last.kind === token.kind) last.text += token.text;
    else this.tokens.push(token);
  }
}

/** Converts the marks of `inlines` to properly nested open and close tokens, as tight around their text as possible. */
export function tokensOf(inlines: readonly Inline[], isLabel: boolean): Token[] {
  const tokenizer = new Tokenizer(isLabel);
  for (const inline of inlines) tokenizer.add(inline);
  tokenizer.closeFrom(0);
  return tokenizer.tokens;
}
