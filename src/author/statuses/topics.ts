import { readStatusesIn } from "../../git/read-statuses";
import { quoted, UserError } from "../../model/problem";
import { statusRoute } from "../../model/routes";
import type { StatusFields } from "../../model/status";
import { nameOf, type TreeEntry } from "../../model/tree";
import type { Branch } from "../git/branch";

const WINDOWS_DEVICE = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³])(?= *(?:\.|$))/i;

function topicOf({ path }: TreeEntry): string {
  return nameOf(path).normalize();
}

export async function topicsOf(branch: Branch): Promise<string[]> {
  return [...new Set((await branch.committedIn("topic")).map(topicOf))];
}

/** Throws if the topic already has this text. Compares texts, not directories, since an edit does not move a status. */
export async function ensureNotDuplicate(branch: Branch, { topic, text, id }: StatusFields): Promise<void> {
  const source = topic !== undefined && text !== "" && (await branch.committedTree());
  if (!source) return;
  const scopes = (await branch.committedIn("topic"))
    .filter((entry) => topicOf(entry) === topic)
    .map(({ path, isExactName }) => ({ path, pathspec: isExactName ? path : "topic" }));
  const duplicate = (await readStatusesIn(source, scopes)).statuses.find(
    (it) => it.text === text && it.id !== id,
  );
  if (duplicate)
    throw new UserError(
      `this text is already in the topic ${topic}, at ${statusRoute(duplicate)}. Reword it.`,
    );
}

/** Returns the topic's name, changed if Windows could not use it as a directory. */
export function portableTopic(topic: string): string {
  const name = topic.replace(/[<>:"\\|?*]+(?=[^<>:"\\|?*. ])/g, (_, place) => (place === 0 ? "" : "-"));
  return (
    name
      .replace(/[<>:"\\|?*]/g, "")
      .replace(/[. ]+$/, "")
      .replace(WINDOWS_DEVICE, "$&-topic") || "topic"
  );
}

/** Returns a warning if a new topic's name would cause trouble in a clone on another system. */
export async function newTopicWarning(branch: Branch, topic: string): Promise<string | undefined> {
  const known = await topicsOf(branch);
  if (known.includes(topic)) return undefined;
  const portable = portableTopic(topic);
  if (portable !== topic)
    return `git cannot check out the new topic ${quoted(topic)} on Windows. A name such as ${quoted(portable)} works everywhere.`;
  const duplicate = known.find((name) => name.toLowerCase() === topic.toLowerCase());
  return (
    duplicate &&
    `Windows and macOS cannot tell the new topic ${quoted(topic)} from ${quoted(duplicate)}. Use that name, or another.`
  );
}
