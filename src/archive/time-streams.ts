import * as z from "zod/mini";
import { percentDecoded } from "../model/links";
import { FORMAT_VERSION } from "../model/status";
import { canonicalLanguage } from "../model/words";

/** The content of `POST$describedby.json`: the fields of a status that a day archive cannot otherwise hold. */
export const Description = z.object({
  format: z.literal(FORMAT_VERSION),
  id: z.string(),
  identifier: z.string(),
  created: z.string(),
  topic: z.optional(z.string()),
  author: z.optional(z.object({ name: z.string(), url: z.optional(z.string()) })),
  summary: z.optional(z.string()),
  replyTo: z.optional(z.string()),
  markup: z.optional(z.literal("markdown")),
  language: z.optional(z.string().check(z.refine(canonicalLanguage))),
  visibility: z.optional(z.literal("unlisted")),
  edited: z.optional(z.string()),
  movedFrom: z.optional(z.array(z.string())),
  /** The suffix that each attachment's file name adds to the post's, in order. */
  attachments: z.array(z.string()),
});

export const DESCRIPTION_FILE = "$describedby.json";
export const OWN_ATTRIBUTES = "$self.attributes";
export const ATTRIBUTES = ".attributes";

/** The attributes of a Link header entry (RFC 8288). Anything but plain ASCII takes the encoded form. */
export function titleAttribute(title: string): string {
  if (/^[ !#-[\]-~]*$/.test(title)) return `title="${title}"\n`;
  const encoded = encodeURIComponent(title).replace(
    /['()*]/g,
    (it) => `%${it.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `title*=UTF-8''${encoded}\n`;
}

/** `title*` wins over `title`. Files may also separate attributes with line breaks, which header parsers reject. */
export function titleIn(attributes: string): string | undefined {
  const values = new Map<string, string>();
  for (const [, name = "", inQuotes, bare = ""] of attributes.matchAll(
    /(?<![\w*-])([\w*-]+) *= *(?:"((?:[^"\\]|\\.)*)"|([^;\n]*))/g,
  )) {
    if (!values.has(name.toLowerCase()))
      values.set(name.toLowerCase(), inQuotes?.replace(/\\(.)/g, "$1") ?? bare.trim());
  }
  const [, charset = "", encoded] = /^([\w-]*)'[\w-]*'(.*)$/.exec(values.get("title*") ?? "") ?? [];
  if (encoded === undefined) return values.get("title");
  const latin1 = (_: string, hex: string): string => String.fromCharCode(parseInt(hex, 16));
  return /8859/.test(charset) ? encoded.replace(/%([\da-f]{2})/gi, latin1) : percentDecoded(encoded);
}
