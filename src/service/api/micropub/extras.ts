// Properties that a status has no place for, such as a check-in, lie in its directory. They are never published.
import * as z from "zod/mini";
import type { Branch } from "../../../author/git/branch";
import type { FileChanges } from "../../../author/git/commit";
import type { Status } from "../../../model/status";
import { invalid } from "../../http/http-error";
import { LINK_PROPERTIES, MEDIA_PROPERTIES, topicOf } from "./properties";
import type { Properties } from "./request";

const FILE = "x_status_git_micropub.json";
const Stored = z.object({
  version: z.literal(1),
  properties: z.record(z.string(), z.array(z.unknown())),
  hasChosenTime: z.optional(z.boolean()),
});

export interface Extras {
  properties: Properties;
  /** Whether a kept draft's time is the one that it is to be published with, and not just when it was written. */
  hasChosenTime: boolean;
}

const NO_EXTRAS: Extras = { properties: new Map(), hasChosenTime: false };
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

function contentOf({ properties, hasChosenTime }: Extras): string | undefined {
  const extras = [...properties].filter(([name, values]) => {
    if (name === "category") return values.some((value) => value !== topicOf(properties) && value !== "");
    // Descriptions that could not be matched to photos are still the author's words.
    if (name === "mp-photo-alt") return values.length !== properties.get("photo")?.length;
    return values.length > 0 && !NOT_EXTRA.has(name) && !name.startsWith("mp-");
  });
  for (const [name, values] of extras)
    if (values.some((value) => value instanceof Blob))
      invalid(`a file can be sent as photo, audio or video, and not as ${name}.`);
  const stored = {
    version: 1,
    properties: Object.fromEntries(extras),
    ...(hasChosenTime && { hasChosenTime }),
  };
  return extras.length > 0 || hasChosenTime ? `${JSON.stringify(stored, null, 2)}\n` : undefined;
}

/** The change to the file, if `extras` differ from `before` in what it holds. */
export function extrasFile(extras: Extras, before = NO_EXTRAS): FileChanges {
  const content = contentOf(extras);
  return new Map(content === contentOf(before) ? [] : [[FILE, content]]);
}

export async function readExtras(branch: Branch, { directory }: Status): Promise<Extras> {
  const entry = (await branch.committedIn(directory)).find(
    ({ path, kind }) => path === `${directory}/${FILE}` && kind === "file",
  );
  if (!entry) return NO_EXTRAS;
  const text = (await branch.blobs.read([entry]))(entry).toString();
  try {
    const { properties, hasChosenTime = false } = Stored.parse(JSON.parse(text));
    return { properties: new Map(Object.entries(properties)), hasChosenTime };
  } catch {
    return invalid(`${entry.path} is damaged, or from a later release. Mend or remove it with git.`);
  }
}
