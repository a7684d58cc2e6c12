import { listTree } from "../git/list-tree";
import { planStatuses } from "../model/folders";
import { UserError } from "../model/problem";
import type { Status } from "../model/status";
import { statusFault, textFile } from "../model/write-status";
import { commitFiles, commitSubject, type FileChanges } from "./commit";
import type { ObjectWriter } from "./object-writer";
import { refuseRepeat } from "./topics";
import type { Workspace } from "./workspace";

/** What is absent stays as it is. An empty title or warning is removed. */
export type StatusEdit = Partial<Pick<Status, "text" | "title" | "summary">>;

const EDITABLE_FILES = { text: "text", title: "2=title", summary: "x_status_git_summary" } as const;

/** Only the files whose values differ, under the names that they have already. */
async function changedFiles(workspace: Workspace, old: Status, edited: Status): Promise<FileChanges> {
  const [plan] = planStatuses(await listTree(workspace, "HEAD", [`${old.directory}/`]), []);
  const files = new Map<string, string | undefined>();
  for (const role of ["text", "title", "summary"] as const) {
    const value = edited[role];
    const path = plan?.files[role]?.path ?? `${old.directory}/${EDITABLE_FILES[role]}`;
    if (value !== old[role]) files.set(path, value === undefined ? undefined : textFile(value));
  }
  return files;
}

/** Commits the edit, and gives the status as it now is. Gives nothing if it would change nothing. */
export async function editStatus(
  writer: ObjectWriter,
  old: Status,
  edit: StatusEdit,
): Promise<Status | undefined> {
  const edited: Status = {
    ...old,
    text: edit.text ?? old.text,
    title: (edit.title ?? old.title) || undefined,
    summary: (edit.summary ?? old.summary) || undefined,
  };
  const fault = statusFault({ ...edited, author: undefined, attachments: [] });
  if (fault) throw new UserError(`${fault}. Shorten it.`);
  if (edited.text !== old.text) await refuseRepeat(writer.workspace, edited);
  const files = await changedFiles(writer.workspace, old, edited);
  if (files.size === 0) return undefined;
  await commitFiles(writer, files, commitSubject("Edit", edited));
  return edited;
}
