import { decodeHTMLStrict } from "entities";
import { childrenNamed, childText, type XmlElement } from "../../foreign/xml";
import { decodeBytes } from "../../model/decode";
import { quoted } from "../../model/problem";
import type { ImportContext } from "../post";
import type { FeedRules } from "./entry";
import { fieldsOf, isDraft, UNPUBLISHED } from "./extensions";

const TAKEOUT = /^https?:\/\/schemas\.google\.com\/blogger\/2018\/?$|^blogger$/;
const KIND = /\/blogger\/\d+\/kind#(.*)$/;
const ACCESS_SETTING = "blog_read_access_mode";
const CSV_CELL = /("(?:[^"]|"")*"|[^,\r\n]*)(,|\r?\n|$)/gy;

const NO_POSTS = new Map([
  ["comment", "of the blog's comments"],
  ["settings", "of the blog's settings"],
  ["template", "of the blog's templates"],
]);

/** Returns an entry's kinds in lower case, from the older export or from Takeout. The author's own `type` is ignored. */
function kindsOf(entry: XmlElement): string[] {
  const categories = childrenNamed(entry, entry.namespace, "category").flatMap(
    ({ attributes }) => KIND.exec(attributes.get("term") ?? "")?.[1] ?? [],
  );
  return [...categories, ...fieldsOf(entry, TAKEOUT, "type")].map((kind) => kind.toLowerCase());
}

function hasTakeoutFields({ children }: XmlElement): boolean {
  return children.some((it) => typeof it !== "string" && TAKEOUT.test(it.namespace));
}

export function isBloggerExport(head: XmlElement, entries: readonly XmlElement[]): boolean {
  return (
    /^tag:blogger\.com,1999:blog-\d+\.archive$/.test(childText(head, head.namespace, "id") ?? "") ||
    entries.some((entry) => kindsOf(entry).length > 0 || hasTakeoutFields(entry))
  );
}

function reasonToWithhold(entry: XmlElement): string | undefined {
  const kinds = kindsOf(entry);
  const other = kinds.length === 0 ? "" : kinds.find((kind) => kind !== "post" && kind !== "page");
  if (other !== undefined) return NO_POSTS.get(other) ?? `of the unknown type ${quoted(other)}`;
  const states = fieldsOf(entry, TAKEOUT, "status");
  const isLive = !hasTakeoutFields(entry) || (states.length > 0 && states.every((it) => it === "LIVE"));
  const isTrashed = fieldsOf(entry, TAKEOUT, "trashed").some((it) => it !== "" && it !== "false");
  return isLive && !isTrashed && !isDraft(entry) ? undefined : UNPUBLISHED;
}

/** Takeout's `settings.csv` is a row of names above a row of values. */
function settingIn(csv: string, name: string): string | undefined {
  const cells = [...csv.matchAll(CSV_CELL)];
  const values = cells.map(([, cell = ""]) => cell.replace(/^"|"$/g, ""));
  const [column, width] = [values.indexOf(name), cells.findIndex(([, , end]) => end !== ",") + 1];
  return column < 0 ? undefined : values[width + column];
}

/** Who may read the blog, if the export says. */
async function accessOf(
  entries: readonly XmlElement[],
  file: string,
  { container }: ImportContext,
): Promise<string | undefined> {
  const setting = entries.find((it) =>
    childText(it, it.namespace, "id")?.toLowerCase().endsWith(ACCESS_SETTING),
  );
  if (setting) return childText(setting, setting.namespace, "content");
  const csv = file.replace(/[^/]*$/, "settings.csv");
  if (container.sizeOf(csv) === undefined) return undefined;
  return settingIn(decodeBytes(await container.readText(csv)).text, ACCESS_SETTING);
}

export async function bloggerRules(
  entries: readonly XmlElement[],
  file: string,
  reading: ImportContext,
): Promise<Pick<FeedRules<XmlElement>, "refine" | "withhold">> {
  const access = (await accessOf(entries, file, reading)) || "public";
  const isClosed = access.toLowerCase() !== "public" && !reading.includeRestricted;
  return {
    withhold: (entry) =>
      reasonToWithhold(entry) ?? (isClosed ? "of a private blog (--restricted takes these)" : undefined),
    refine: (item, entry) => ({
      ...entry,
      title: entry.title && decodeHTMLStrict(entry.title),
      time: entry.time ?? fieldsOf(item, TAKEOUT, "created")[0],
    }),
  };
}
