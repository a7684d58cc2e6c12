import { isVersionOf } from "../../model/picture-versions";
import type { Status } from "../../model/status";
import type { StatusPlan } from "../../model/status-plan";
import { nameOf } from "../../model/tree";
import {
  attachmentFiles,
  descriptionFileName,
  textFile,
  type UnsavedAttachment,
} from "../../model/write-status";
import type { FileChanges } from "../git/commit";
import { versionFiles } from "./version-files";

/** Changes to a status's attachments. Existing ones are identified by their index, from 0. */
export interface AttachmentEdit {
  attach?: readonly UnsavedAttachment<Buffer>[];
  detach?: readonly number[];
  /** An empty string removes the description. */
  descriptions?: ReadonlyMap<number, string>;
}

/** Returns the changed files by name. No file is renumbered, so an edit on another machine still targets the same one. */
export function changedAttachmentFiles(
  plan: StatusPlan,
  old: Status,
  { attach = [], detach = [], descriptions }: AttachmentEdit,
): FileChanges {
  const files: FileChanges = new Map();
  for (const [place, { number, file, description, versions }] of plan.attachments.entries()) {
    const name = description ? nameOf(description.path) : descriptionFileName(number);
    const words = descriptions?.get(place);
    if (detach.includes(place)) {
      files.set(nameOf(file.path), undefined);
      const isShared = plan.attachments.some((it, other) => it.number === number && !detach.includes(other));
      if (!isShared) files.set(name, undefined);
      for (const version of versions)
        if (!isShared || isVersionOf(version, file)) files.set(nameOf(version.file.path), undefined);
    } else if (words !== undefined && words !== (old.attachments[place]?.description ?? "")) {
      files.set(name, words ? textFile(words) : undefined);
    }
  }
  for (const [index, attachment] of attach.entries()) {
    const number = plan.lastMediaNumber + 1 + index;
    for (const [name, content] of [
      ...attachmentFiles(attachment, number),
      ...versionFiles(attachment, number),
    ])
      files.set(name, content);
  }
  return files;
}
