import { aliasOf } from "../../model/collection";
import { UserError } from "../../model/problem";
import { routeIn, statusRoute } from "../../model/routes";
import type { Markup, Status } from "../../model/status";
import type { Time } from "../../model/time";
import { statusError } from "../../model/write-status";
import { now } from "../clock";
import { commitFiles, commitSubject, type FileChanges } from "../git/commit";
import { changedAttachmentFiles, type AttachmentEdit } from "./edit-attachments";
import { ensurePermalinkFree } from "./find-status";
import type { ObjectWriter } from "../git/object-writer";
import { changedFiles, planOf, stageRevision } from "./revise";
import { markupOf, storedText, typedText } from "./text";
import { ensureNotDuplicate } from "./topics";

/** Absent fields are unchanged. An empty title, warning, reply, topic or language is removed. */
export interface StatusEdit
  extends
    Partial<Pick<Status, "text" | "title" | "summary" | "replyTo" | "topic" | "language">>,
    AttachmentEdit {
  markup?: Markup;
  time?: Time;
  visibility?: "public" | "unlisted";
  /** Only for a draft. */
  draft?: Status["draft"];
  /** Changes to other files in the status's directory, by name. */
  otherFiles?: FileChanges;
}

async function revise(old: Status, edit: StatusEdit): Promise<Status> {
  const markup = edit.markup ?? markupOf(old);
  const keepsText = edit.text === undefined && markup === markupOf(old);
  return {
    ...old,
    ...(keepsText ? {} : await storedText(edit.text ?? (await typedText(old, markup)), markup)),
    ...edit.time,
    title: (edit.title ?? old.title) || undefined,
    summary: (edit.summary ?? old.summary) || undefined,
    replyTo: (edit.replyTo ?? old.replyTo) || undefined,
    topic: (edit.topic ?? old.topic) || undefined,
    language: (edit.language ?? old.language) || undefined,
    visibility: (edit.visibility ?? old.visibility) === "unlisted" ? "unlisted" : undefined,
    draft: old.draft && (edit.draft ?? old.draft),
  };
}

function ensureValid(
  old: Status,
  revised: Status,
  { attach = [], detach = [], descriptions }: StatusEdit,
): void {
  const described = [...(descriptions?.values() ?? [])].map((description) => ({
    extension: "",
    content: "",
    description,
  }));
  const fault = statusError<unknown>({
    ...revised,
    author: undefined,
    attachments: [...attach, ...described],
  });
  if (fault) throw new UserError(`${fault}. Shorten it.`);
  const hasAttachments = old.attachments.length - new Set(detach).size + attach.length > 0;
  if (revised.text === "" && !hasAttachments && (old.text !== "" || old.attachments.length > 0))
    throw new UserError(
      "the status would be empty, so nothing was changed. To remove it, use status-git delete.",
    );
}

function formerRoutes(old: Status, route: string): string[] | undefined {
  const alias = aliasOf(old);
  const left =
    statusRoute(old) === route ? [] : [statusRoute(old), ...(alias ? [routeIn(alias, old.id)] : [])];
  const routes = [...new Set([...(old.movedFrom ?? []), ...left])].filter((it) => it !== route);
  return routes.length > 0 ? routes : undefined;
}

/** Commits the edit, and returns the status's new fields. Returns undefined if nothing would change. */
export async function editStatus(
  writer: ObjectWriter,
  old: Status,
  edit: StatusEdit,
): Promise<Status | undefined> {
  const { branch } = writer;
  const [revised, plan] = await Promise.all([revise(old, edit), planOf(branch, old)]);
  ensureValid(old, revised, edit);
  const furtherFiles = new Map([...changedAttachmentFiles(plan, old, edit), ...(edit.otherFiles ?? [])]);
  if (changedFiles(plan, old, revised).size + furtherFiles.size === 0 && revised.topic === old.topic)
    return undefined;

  if (revised.text !== old.text || revised.topic !== old.topic) await ensureNotDuplicate(branch, revised);
  if (!old.draft) {
    if (statusRoute(revised) !== statusRoute(old)) await ensurePermalinkFree(branch, revised);
    revised.edited = (await now(branch)).created;
    revised.movedFrom = formerRoutes(old, statusRoute(revised));
  }
  const files = new Map([...changedFiles(plan, old, revised), ...furtherFiles]);
  const changes: FileChanges = new Map();
  const edited = await stageRevision(branch, { old, revised, files }, changes);
  await commitFiles(writer, changes, commitSubject("Edit", [edited]));
  return edited;
}
