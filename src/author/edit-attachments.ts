import type { Status } from "../model/status";
import type { StatusPlan } from "../model/status-plan";
import { nameOf } from "../model/tree";
import {
  attachmentFiles,
  descriptionFileName,
  textFile,
  type UnsavedAttachment,
} from "../model/write-status";
import type { FileChanges } from "./commit";

/** An attachment that is there goes by its place in the status, from 0. */
export interface AttachmentEdit {
  attach?: readonly UnsavedAttachment<Buffer>[];
  detach?: readonly number[];
  /** An empty one is removed. */
  descriptions?: ReadonlyMap<number, string>;
}

/** By name. No file is renumbered, so that an edit on another machine still means the same one. */
export function changedAttachmentFiles(
  plan: StatusPlan,
  old: Status,
  { attach = [], detach = [], descriptions }: AttachmentEdit,
): FileChanges {
  const files: FileChanges = new Map();
  for (const [place, { number, file, description }] of plan.attachments.entries()) {
    const name = description ? nameOf(description.path) : descriptionFileName(number);
    const words = descriptions?.get(place);
    if (detach.includes(place)) {
      files.set(nameOf(file.path), undefined);
      const isShared = plan.attachments.some((it, other) => it.number === number && !detach.includes(other));
      if (!isShared) files.set(name, undefined);
    } else if (words !== undefined && words !== (old.attachments[place]?.description ?? "")) {
      files.set(name, words ? textFile(words) : undefined);
    }
  }
  for (const [index, attachment] of attach.entries())
    for (const [name, content] of attachmentFiles(attachment, plan.lastMediaNumber + 1 + index))
      files.set(name, content);
  return files;
}
