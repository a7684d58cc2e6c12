import { parse as parseLeniently, printParseErrorCode, type ParseError } from "jsonc-parser";
import * as z from "zod/mini";
import { cleanText, decodeText, oneLine } from "./decode";
import { isSafeLink, toStrictIri } from "./links";
import { quoted, skipped, warning, type Problem } from "./problem";
import type { Site } from "./site";
import { MARKUPS, type Markup } from "./status";

export const SITE_JSON = "site.json";

export type SiteFields = Partial<Pick<Site, "title" | "description" | "language" | "author">> & {
  /** What `post` writes. It never changes how a stored status is read. */
  markup?: Markup;
};

function canonicalLanguage(tag: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(tag.trim().replaceAll("_", "-"))[0];
  } catch {
    return undefined;
  }
}

function line(text: string): string {
  return oneLine(cleanText(text));
}

/** Takes comments and trailing commas, since people type this file by hand. */
function parseJson(text: string, problems: Problem[]): unknown {
  const errors: ParseError[] = [];
  let cause: string;
  try {
    const value: unknown = parseLeniently(text, errors, {
      allowTrailingComma: true,
      allowEmptyContent: true,
    });
    if (!errors[0]) return value === undefined ? {} : value;
    const words = printParseErrorCode(errors[0].error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    cause = `on line ${text.slice(0, errors[0].offset).split("\n").length} (${words})`;
  } catch {
    // The parser calls itself for each bracket, so enough of them overflow the stack.
    cause = "(nested too deeply)";
  }
  const fix = 'Mend it to read like {"title": "My statuses"}.';
  problems.push(skipped(SITE_JSON, `not valid JSON ${cause}, so the defaults are used. ${fix}`));
  return {};
}

/** Reads `site.json`. A bad field is reported and left to its default, and the others still count. */
export function parseSiteJson(bytes: Uint8Array, problems: Problem[]): SiteFields {
  const { text, warnings } = decodeText(bytes);
  problems.push(...warnings.map((message) => warning(SITE_JSON, message)));
  const object = z.record(z.string(), z.unknown()).safeParse(parseJson(text, problems));
  if (!object.success) {
    problems.push(skipped(SITE_JSON, 'not a JSON object. Write it like {"title": "My statuses"}.'));
    return {};
  }

  const unread = new Map(Object.entries(object.data));
  const field = <T>(name: string, schema: z.ZodMiniType<T>, example: string): T | undefined => {
    const value = unread.get(name) ?? undefined;
    unread.delete(name);
    if (value === undefined || value === "") return undefined;
    const result = schema.safeParse(value);
    if (!result.success) {
      problems.push(
        skipped(SITE_JSON, `"${name}" is not valid, so it is ignored. Write it like ${example}.`),
      );
    }
    return result.data;
  };

  const title = field("title", z.string(), '"My statuses"');
  const description = field("description", z.string(), '"Short notes on gardening."');
  const language = field("language", z.string().check(z.refine(canonicalLanguage)), '"en" or "pt-BR"');
  const markup = field(
    "markup",
    z.pipe(z.string().check(z.trim(), z.toLowerCase()), z.literal(MARKUPS)),
    '"markdown" or "plain"',
  );
  const link = z.string().check(z.refine((url) => line(url) === "" || isSafeLink(line(url))));
  const name = z.string().check(z.refine(line));
  const author = field(
    "author",
    z.union([name, z.object({ name, url: z.nullish(z.string()) })]),
    '{"name": "Ada", "url": "https://example.com/"}',
  );
  if (typeof author === "object") unread.set("author.url", author.url);
  const url = field("author.url", link, '"https://example.com/"');
  for (const key of unread.keys()) {
    if (key === "$schema") continue;
    problems.push(
      warning(SITE_JSON, `${quoted(key)} is ignored. Use title, description, language, author or markup.`),
    );
  }

  return {
    title: line(title ?? "") || undefined,
    description: line(description ?? "") || undefined,
    markup,
    language: language && canonicalLanguage(language),
    author: author
      ? {
          name: line(typeof author === "string" ? author : author.name),
          url: toStrictIri(line(url ?? "")) || undefined,
        }
      : undefined,
  };
}
