// A draft is a status directory under `drafts/`, which no publisher reads. It has no `3=` or `4=` file, so that no
// publisher mistakes it for a misplaced status either.
import { skipped, type Problem } from "./problem";
import { planStatus, type StatusPlan } from "./status-plan";
import { LIMITS, nameOf, parentOf, reasonNotToLoad, type TreeEntry } from "./tree";

export const DRAFTS = "drafts";
export const DRAFT_VERSION = "x_status_git_draft_1.0";

export const DRAFT_FILES = {
  version: "draft.version",
  identifier: "draft.identifier",
  written: "draft.written",
  due: "draft.due",
  topic: "draft.topic",
} as const;

/** Returns the name in `DRAFT_FILES` that a file matches, ignoring case and a `.txt` extension. */
export function draftFileOf(path: string): string | undefined {
  const name = nameOf(path)
    .toLowerCase()
    .replace(/\.txt$/, "");
  return Object.values(DRAFT_FILES).find((it) => it === name);
}

export function draftDirectory(id: string): string {
  return `${DRAFTS}/${id}`;
}

/** Whether `path` is, or is inside, the directory of drafts. */
export function isInDrafts(path: string): boolean {
  return path === DRAFTS || path.startsWith(`${DRAFTS}/`);
}

export function isDraftDirectory(path: string): boolean {
  return parentOf(path) === DRAFTS;
}

/** Whether a directory holds a draft. The owner may keep other things under `drafts/` too. */
export function isDraft(directory: string, entries: readonly TreeEntry[]): boolean {
  return isDraftDirectory(directory) && entries.some(({ path }) => draftFileOf(path) === DRAFT_FILES.version);
}

/** Classifies the files of a draft by role, or adds to `problems` why it cannot be read. */
export function planDraft(
  directory: string,
  entries: readonly TreeEntry[],
  problems: Problem[],
): StatusPlan | undefined {
  const skip = (message: string): undefined => void problems.push(skipped(directory, message));
  const named = (name: string): TreeEntry | undefined =>
    entries.find(({ path }) => draftFileOf(path) === name);
  const [draftVersion, identifier, topic] = [
    DRAFT_FILES.version,
    DRAFT_FILES.identifier,
    DRAFT_FILES.topic,
  ].map(named);
  const date = named(DRAFT_FILES.due) ?? named(DRAFT_FILES.written);
  if (!identifier) return skip(`no identifier. Add a file ${DRAFT_FILES.identifier} holding an IRI.`);
  if (!date)
    return skip(`no date. Add a file ${DRAFT_FILES.written} holding a time such as 2026-03-02T10:15:00Z.`);
  const files = { draftVersion, identifier, date, ...(topic && { topic }) };
  const refusal = Object.values(files)
    .map((entry) => entry && reasonNotToLoad(entry, LIMITS.smallFile))
    .find(Boolean);
  return refusal ? skip(refusal) : planStatus(directory, undefined, entries, problems, files);
}
