import { SourceError } from "./source-error";

const MAX_CHARACTERS = 1 << 20;
const MAX_USES = 100_000;
const MAX_DEPTH = 20;
const PREDEFINED = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));
const DECLARATION = /<!--[^]*?-->|<!ENTITY\s+(%\s+)?([^\s"'>]+)\s+(?:"([^"]*)"|'([^']*)')?/g;

function withCharacters(text: string): string {
  return text.replace(/&#(x[\da-fA-F]{1,6}|\d{1,7});/g, (written, code: string) =>
    Number(`0${code}`) <= 0x10ffff ? String.fromCodePoint(Number(`0${code}`)) : written,
  );
}

/** The internal entities that a DOCTYPE declares. External ones are never read. */
export class Entities {
  private readonly declared = new Map<string, string | undefined>();
  private characters = 0;
  private uses = 0;

  constructor(doctype: string) {
    for (const [, isParameter, name, double, single] of doctype.matchAll(DECLARATION))
      if (name && !isParameter && !this.declared.has(name) && !PREDEFINED.has(name))
        this.declared.set(name, double ?? single);
  }

  names(): Iterable<string> {
    return this.declared.keys();
  }

  /** Expands an entity. `line` is where it is used, for errors. */
  textOf(name: string, line: number, depth = 0): string {
    const refuse = (message: string): never => {
      throw new SourceError(`the entity &${name}; ${message}`, line);
    };
    if (!this.declared.has(name)) refuse("is not declared. Declare it, or write the character itself.");
    const written =
      this.declared.get(name) ?? refuse("is external, and those are never read. Embed an include instead.");
    this.characters += written.length;
    if (this.characters > MAX_CHARACTERS || ++this.uses > MAX_USES || depth > MAX_DEPTH)
      refuse("expands to too much, or to itself. Write the text out, or embed an include.");
    const text = withCharacters(written);
    if (text.includes("<")) refuse("holds markup, and only text can be one. Embed an include instead.");
    return text.replace(/&([^\s&;]+);/g, (reference, inner: string) =>
      inner.startsWith("#")
        ? withCharacters(reference)
        : (PREDEFINED.get(inner) ?? this.textOf(inner, line, depth + 1)),
    );
  }
}
