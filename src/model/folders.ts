import { DRAFT_FILES, draftFileOf, isDraft, planDraft } from "./drafts";
import { groupBy } from "./group-by";
import { LANGUAGES } from "./language-files";
import { quoted, skipped, type Problem } from "./problem";
import { SHELL_FILES, topicError } from "./routes";
import { SITE_JSON } from "./site-json";
import { SOURCE_DIRECTORIES } from "./source-paths";
import type { Status } from "./status";
import { planStatus, roleOf, type StatusPlan } from "./status-plan";
import { nameOf, parentOf, reasonNotToLoad, topOf, type TreeEntry } from "./tree";

const STATUS_DIRECTORY = /^(?:\d{4}\/\d\d\/\d\d|topic\/([^/]+)(?:\/[0-9a-f]){4})\/[^/]+$/;
const STATUS_AREA = /^(?:\d{4}|topic)(?:\/|$)/;
export const THEME_DIRECTORIES = [LANGUAGES, "pages", "static", "templates", ...SOURCE_DIRECTORIES];
const WRONG_PLACE =
  "a status in the wrong place. Move it to YYYY/MM/DD/NAME, or to topic/TOPIC/a/b/c/d/NAME where a to d are lower-case hex digits.";

/** Whether `path` is, or is inside, a year or `topic`. */
export function isInStatusArea(path: string): boolean {
  return STATUS_AREA.test(path);
}

/** Whether `path` is one of the owner's files other than statuses, or a directory of them. */
export function isThemePath(path: string): boolean {
  return THEME_DIRECTORIES.includes(topOf(path)) || path === SITE_JSON || Object.hasOwn(SHELL_FILES, path);
}

/** Whether `path` is at least as deep as a status directory, so that none can be below it. */
export function isStatusDepth(path: string): boolean {
  return !isInStatusArea(path) || enclosingStatusDirectory(`${path}/`) !== undefined;
}

/** Returns the prefix of `path` at the depth of a status directory, with a trailing slash. */
export function enclosingStatusDirectory(path: string): string | undefined {
  return /^(?:\d{4}(?:\/[^/]+){3}|topic(?:\/[^/]+){6})\//.exec(path)?.[0];
}

/**
 * Returns the month or topic directory that holds `path` (`YYYY/MM` or `topic/TOPIC`), or else its top-level directory.
 */
export function folderOf(path: string): string {
  const first = path.indexOf("/");
  const end = isInStatusArea(path) ? path.indexOf("/", first + 1) : first;
  return end < 0 ? path : path.slice(0, end);
}

function reportMisplaced(directory: string, entries: readonly TreeEntry[], problems: Problem[]): void {
  const inStatusArea = isInStatusArea(directory);
  const looksLikeStatus = entries.some(({ path }) => {
    const role = roleOf(nameOf(path));
    return role === "date" || role === "identifier" || (role === "text" && inStatusArea);
  });
  if (looksLikeStatus) problems.push(skipped(directory || ".", WRONG_PLACE));
  for (const entry of entries) {
    const refusal = isInStatusArea(entry.path) && reasonNotToLoad(entry, Infinity);
    if (refusal) problems.push(skipped(entry.path, refusal));
  }
}

/** Returns the topic as a status's directory spells it, if that differs from the topic's NFC name. */
export function otherSpellingOf({
  directory,
  topic,
}: Pick<Status, "directory" | "topic">): string | undefined {
  return topic === undefined || directory.startsWith(`topic/${topic}/`) ? undefined : directory.split("/")[1];
}

/** Whether `path` names the file that holds the IRI of a status or a draft. */
export function isIdentifierFile(path: string): boolean {
  return roleOf(nameOf(path)) === "identifier" || draftFileOf(path) === DRAFT_FILES.identifier;
}

export function isStatusDirectory(path: string): boolean {
  return STATUS_DIRECTORY.test(path);
}

export function groupByDirectory(entries: readonly TreeEntry[]): Map<string, TreeEntry[]> {
  return groupBy(entries, ({ path }) => parentOf(path));
}

/** Finds the statuses among `entries`, and adds to `problems` whatever looks like one but is not. */
export function planStatuses(
  entries: readonly TreeEntry[],
  problems: Problem[],
  withDrafts = false,
): StatusPlan[] {
  const plans: StatusPlan[] = [];
  for (const [directory, files] of groupByDirectory(entries)) {
    const match = STATUS_DIRECTORY.exec(directory);
    const topic = match?.[1]?.normalize();
    const fault = topic && (topicError(topic) ?? topicError(match?.[1] ?? topic));
    if (!match && isDraft(directory, files)) {
      const plan = withDrafts && planDraft(directory, files, problems);
      if (plan) plans.push(plan);
    } else if (!match) {
      reportMisplaced(directory, files, problems);
    } else if (fault) {
      problems.push(skipped(directory, `the topic ${quoted(topic)} ${fault}. Rename its directory.`));
    } else {
      const plan = planStatus(directory, topic, files, problems);
      if (plan) plans.push(plan);
    }
  }
  return plans;
}
