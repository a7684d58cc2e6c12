import * as z from "zod/mini";
import { isSafeLink, percentDecoded, toStrictIri } from "./links";
import { quoted, skipped, warning, type Problem } from "./problem";
import type { ProfileField, Site, SiteLink } from "./site";
import { MARKUPS, type Markup } from "./status";
import { line, parseLenientJson } from "./lenient-json";
import { canonicalLanguage } from "./words";

export const SITE_JSON = "site.json";

export interface SiteFields extends Partial<
  Pick<
    Site,
    | "title"
    | "description"
    | "language"
    | "author"
    | "links"
    | "handle"
    | "alsoKnownAs"
    | "repliesInStream"
    | "approveFollowers"
    | "indexable"
  >
> {
  /** The markup that `post` uses for new statuses. It never changes how a stored status is read. */
  markup?: Markup;
  /** The path as written, of a picture in `static/` or elsewhere on the branch. */
  avatar?: string;
  header?: string;
  fields?: ProfileField[];
  /** Permalinks and identifiers. */
  pinned?: string[];
}

const KNOWN =
  "title, description, language, author, markup, avatar, header, links, fields, pinned, repliesInStream, handle, alsoKnownAs, approveFollowers or indexable";

/** Accepts `name`, `@name` and `@name@host`. The host is ignored, as it is always the site's own. */
const HANDLE = /^@?(\w(?:[\w.-]{0,62}\w)?)(?:@[^\s@/]+)?$/;

/** Returns a display name for a link, such as `ada.example` or `@ada@social.example`. */
function nameOfLink(url: string): string {
  const bare = percentDecoded(url.replace(/^(?:https?:\/\/(?:www\.)?|mailto:)/i, "").replace(/\/$/, ""));
  return line(bare.replace(/^([^/]+)\/(@[^/@]+)$/, "$2@$1"));
}

function siteLink(written: string | { name?: string; url: string }): SiteLink {
  const { name = "", url } = typeof written === "string" ? { url: written } : written;
  return { name: line(name) || nameOfLink(line(url)), url: toStrictIri(line(url)) };
}

/** People also write the fields as one object of names and values. */
function asFieldList(written: unknown): unknown {
  if (typeof written !== "object" || written === null || Array.isArray(written)) return written;
  const isOneField = "value" in written;
  return isOneField
    ? written
    : Object.entries(written).map(([name, value]) => ({ name, value: value as unknown }));
}

/** Reads `site.json`. A bad field is reported and left to its default, and the others still count. */
export function parseSiteJson(bytes: Uint8Array, problems: Problem[]): SiteFields {
  const unread = parseLenientJson(SITE_JSON, bytes, '{"title": "My statuses"}', problems);
  const checked = <T>(
    name: string,
    value: unknown,
    schema: z.ZodMiniType<T>,
    example: string,
  ): T | undefined => {
    if (value === undefined || value === null || value === "") return undefined;
    const result = schema.safeParse(value);
    if (!result.success)
      problems.push(
        skipped(SITE_JSON, `"${name}" is not valid, so it is ignored. Write it like ${example}.`),
      );
    return result.data;
  };
  const take = (name: string): unknown => {
    const value = unread.get(name);
    unread.delete(name);
    return value;
  };
  const field = <T>(name: string, schema: z.ZodMiniType<T>, example: string): T | undefined =>
    checked(name, take(name), schema, example);
  /** Parses a list field. A single value counts as a list of one, and a bad item does not discard the others. */
  const list = <T>(
    name: string,
    schema: z.ZodMiniType<T>,
    example: string,
    written = take(name),
  ): T[] | undefined => {
    const values = [written]
      .flat()
      .flatMap((value, index) => checked(`${name}[${index}]`, value, schema, example) ?? []);
    return values.length > 0 ? values : undefined;
  };

  const title = field("title", z.string(), '"My statuses"');
  const description = field("description", z.string(), '"Short notes on gardening."');
  const language = field("language", z.string().check(z.refine(canonicalLanguage)), '"en" or "pt-BR"');
  const markup = field(
    "markup",
    z.pipe(z.string().check(z.trim(), z.toLowerCase()), z.literal(MARKUPS)),
    '"markdown" or "plain"',
  );
  const address = z.string().check(z.refine((url) => isSafeLink(line(url))));
  const words = z.string().check(z.refine(line));
  const author = field(
    "author",
    z.union([words, z.object({ name: words, url: z.nullish(z.string()) })]),
    '{"name": "Ada", "url": "https://example.com/"}',
  );
  const url =
    typeof author === "object"
      ? checked("author.url", line(author.url ?? ""), address, '"https://example.com/"')
      : undefined;
  const avatar = field("avatar", words, '"static/avatar.jpg"');
  const header = field("header", words, '"static/header.jpg"');
  const fields = list(
    "fields",
    z.object({ name: words, value: z.nullable(z.union([z.string(), z.number()])) }),
    '{"name": "Pronouns", "value": "she/her"}',
    asFieldList(take("fields")),
  )
    ?.map(({ name, value }) => ({ name: line(name), value: line(String(value ?? "")) }))
    .filter(({ value }) => value !== "");
  const links = list(
    "links",
    z.union([address, z.object({ name: z.optional(z.string()), url: address })]),
    '"https://social.example/@ada"',
  );
  const pinned = list("pinned", words, '"https://status.example/statuses/2026-03/7f3a"');
  const handle = field(
    "handle",
    z.string().check(z.trim(), z.regex(HANDLE)),
    '"ada", in letters, digits and _',
  );
  const alsoKnownAs = list("alsoKnownAs", words, '"@ada@social.example"');
  const repliesInStream = field("repliesInStream", z.boolean(), "false, without quotes");
  // A mistyped value must not let in followers whom the owner meant to approve.
  const approveFollowers =
    (unread.has("approveFollowers") &&
      field("approveFollowers", z.boolean(), "true, without quotes") !== false) ||
    undefined;
  const indexable = field("indexable", z.boolean(), "true, without quotes") || undefined;
  for (const key of unread.keys())
    problems.push(warning(SITE_JSON, `${quoted(key)} is ignored. Use ${KNOWN}.`));

  return {
    title: line(title ?? "") || undefined,
    description: line(description ?? "") || undefined,
    markup,
    language: language && canonicalLanguage(language),
    author: author
      ? { name: line(typeof author === "string" ? author : author.name), url: url && toStrictIri(url) }
      : undefined,
    avatar: avatar && line(avatar),
    header: header && line(header),
    fields: fields?.length ? fields : undefined,
    links: links?.map(siteLink),
    pinned: pinned?.map(line),
    repliesInStream,
    approveFollowers,
    indexable,
    handle: handle?.replace(HANDLE, "$1"),
    alsoKnownAs: alsoKnownAs?.map(line),
  };
}
