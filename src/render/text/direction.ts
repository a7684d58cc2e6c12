// `dir="auto"` uses a paragraph's first letter, which is wrong when it starts with a mention or a link.
import { plainTextOf } from "./html";

export type Direction = "ltr" | "rtl";

/** Hebrew to Arabic Extended, their presentation forms, and the right-to-left blocks beyond the first plane. */
const RIGHT_TO_LEFT = /[\u0590-\u08FF\uFB1D-\uFDFF\uFE70-\uFEFC\uD802\uD803\uD83A\uD83B]/;
const RIGHT_TO_LEFT_LANGUAGE = /^(?:ar|ckb|dv|fa|he|ps|sd|ug|ur|yi)\b(?!-Latn)|-(?:Arab|Hebr)\b/;
const NAME_OR_ADDRESS = /@\w|:\/\/|^\W*www\./;
const BLOCK_TAG = /^<(\/?)(p|li|ul|ol|blockquote|table|th|td)[ >]/;
const CODE_TAG = /^<(?:pre|code)[ >]/;

export function directionOfLanguage(language: string): Direction {
  return RIGHT_TO_LEFT_LANGUAGE.test(language) ? "rtl" : "ltr";
}

/** Counts the words of each direction. The first word breaks a tie. */
class DirectionCounter {
  private lead = 0;
  private first: Direction | undefined;

  get direction(): Direction | undefined {
    return this.lead === 0 ? this.first : this.lead > 0 ? "rtl" : "ltr";
  }

  addText(text: string): this {
    for (const word of text.split(/\s+/)) {
      if (NAME_OR_ADDRESS.test(word) || !/\p{L}/u.test(word)) continue;
      const isRightToLeft = RIGHT_TO_LEFT.test(word);
      this.first ??= isRightToLeft ? "rtl" : "ltr";
      this.lead += isRightToLeft ? 1 : -1;
    }
    return this;
  }

  add(other: DirectionCounter): void {
    this.lead += other.lead;
    this.first ??= other.first;
  }
}

/** Returns the value for a `dir` attribute. */
export function directionOf(text: string | undefined): Direction | "auto" {
  return (
    (text && RIGHT_TO_LEFT.test(text) ? new DirectionCounter().addText(text).direction : undefined) ?? "auto"
  );
}

/**
 * If our own rendered content has right-to-left text, sets each block's direction to that of most of its words. Code
 * always runs from the left.
 */
export function withDirections(blocks: string): string {
  if (!RIGHT_TO_LEFT.test(blocks)) return blocks;
  const parts = blocks.split(/(<[^>]*>)/);
  const open: { place: number; vote: DirectionCounter }[] = [];
  for (const [place, part] of parts.entries()) {
    const [, slash, name] = BLOCK_TAG.exec(part) ?? [];
    if (place % 2 === 0 && !parts[place - 1]?.startsWith("<code")) {
      open.at(-1)?.vote.addText(plainTextOf(part));
      // Isolate mentions, or the at sign would appear at the wrong end of the name.
      parts[place] = part.replace(/(?<![\w/.])@\w+(?:[.@-]\w+)*/g, "<bdi>$&</bdi>");
    } else if (CODE_TAG.test(part)) {
      parts[place] = `${part.slice(0, -1)} dir="ltr">`;
    } else if (name && !slash) {
      open.push({ place, vote: new DirectionCounter() });
    } else if (name) {
      const { place: start, vote } = open.pop() ?? { place, vote: new DirectionCounter() };
      open.at(-1)?.vote.add(vote);
      // A list item keeps its list's direction, so that its marker stays on the side with the padding.
      if (vote.direction && name !== "li")
        parts[start] = `${parts[start]?.slice(0, -1)} dir="${vote.direction}">`;
    }
  }
  return parts.join("");
}
