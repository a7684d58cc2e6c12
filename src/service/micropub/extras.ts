// Properties that a status has no place for, such as a check-in, lie in its directory. They are never published.
import * as z from "zod/mini";
import type { Branch } from "../../author/branch";
import type { FileChanges } from "../../author/commit";
import type { Status } from "../../model/status";
import { invalid } from "../refusal";
import { LINK_PROPERTIES, MEDIA_PROPERTIES, topicOf } from "./properties";
import type { Properties } from "./request";

const FILE = "x_status_git_micropub.json";
const Stored = z.object({ version: z.literal(1), properties: z.record(z.string(), z.array(z.unknown())) });
const NOT_EXTRA = new Set([
  ...[
    "content",
    "name",
    "summary",
    "published",
    "updated",
    "in-reply-to",
    "lang",
    "post-status",
    "visibility",
    "url",
    "uid",
    "access_token",
  ],
  ...MEDIA_PROPERTIES,
  ...LINK_PROPERTIES,
]);

function contentOf(properties: Properties): string | undefined {
  const extras = [...properties].filter(([name, values]) => {
    if (name === "category") return values.some((value) => value !== topicOf(properties) && value !== "");
    // Descriptions that could not be matched to photos are still the author's words.
    if (name === "mp-photo-alt") return values.length !== properties.get("photo")?.length;
    return values.length > 0 && !NOT_EXTRA.has(name) && !name.startsWith("mp-");
  });
  for (const [name, values] of extras)
    if (values.some((value) => value instanceof Blob))
      invalid(`a file can be sent as photo, audio or video, and not as ${name}.`);
  return extras.length > 0
    ? `${JSON.stringify({ version: 1, properties: Object.fromEntries(extras) }, null, 2)}\n`
    : undefined;
}

/** The change to the file, if `properties` differ from `before` in what it holds. */
export function extrasFile(properties: Properties, before: Properties = new Map()): FileChanges {
  const content = contentOf(properties);
  return new Map(content === contentOf(before) ? [] : [[FILE, content]]);
}

export async function readExtras(branch: Branch, { directory }: Status): Promise<Map<string, unknown[]>> {
  const entry = (await branch.committedIn(directory)).find(
    ({ path, kind }) => path === `${directory}/${FILE}` && kind === "file",
  );
  if (!entry) return new Map();
  const text = (await branch.blobs.read([entry]))(entry).toString();
  try {
    return new Map(Object.entries(Stored.parse(JSON.parse(text)).properties));
  } catch {
    return invalid(`${entry.path} is damaged, or from a later release. Mend or remove it with git.`);
  }
}
