import { randomUUID } from "node:crypto";
import { UserError } from "../../model/problem";
import type { Markup, StatusFields } from "../../model/status";
import type { Time } from "../../model/time";
import { portableName, statusError, statusFiles, type UnsavedStatus } from "../../model/write-status";
import { now } from "../clock";
import { commitFiles, commitSubject, type FileChanges } from "../git/commit";
import type { ObjectWriter } from "../git/object-writer";
import { freeDirectory, usualDirectory } from "./status-directory";
import { storedText } from "./text";
import { ensureNotDuplicate } from "./topics";
import { versionFiles } from "./version-files";

export interface NewStatus extends Pick<
  UnsavedStatus<Buffer>,
  "text" | "topic" | "title" | "summary" | "replyTo" | "language" | "visibility" | "attachments" | "draft"
> {
  /** The default is `site.json`'s. */
  markup?: Markup;
  /** The default is now, in this machine's zone. */
  time?: Time;
  /** Defaults to a random one. A caller that supplies it can check later whether the commit was made. */
  uuid?: string;
  /** Extra files for the status's directory, by name. */
  otherFiles?: FileChanges;
}

const VERBS = { kept: "Draft", scheduled: "Schedule", published: "Post" };

/** Commits a new status or draft, and nothing else. */
export async function postStatus(
  writer: ObjectWriter,
  { time, markup, uuid = randomUUID(), otherFiles = new Map(), ...fields }: NewStatus,
): Promise<StatusFields> {
  const { branch } = writer;
  if (fields.text === "" && fields.attachments.length === 0) {
    throw new UserError(
      "there is nothing to post. Give the text as an argument, on standard input or in the editor.",
    );
  }
  const site = await branch.siteFields();
  const status: UnsavedStatus<Buffer> = {
    ...fields,
    ...(await storedText(fields.text, markup ?? site.markup ?? "plain")),
    ...(time ?? (await now(branch))),
    id: uuid.slice(-12),
    identifier: `urn:uuid:${uuid}`,
    author: site.author && { ...site.author, name: portableName(site.author.name) },
  };
  const fault = statusError(status);
  if (fault) throw new UserError(`${fault}. Shorten it.`);
  await ensureNotDuplicate(branch, status);

  const directory = await freeDirectory(usualDirectory(status), (path) => branch.isTaken(path));
  const versions = status.attachments.flatMap((attachment, index) => versionFiles(attachment, index + 1));
  const files = [...statusFiles(status), ...versions, ...otherFiles].map(
    ([name, content]) => [`${directory}/${name}`, content] as const,
  );
  await commitFiles(writer, new Map(files), commitSubject(VERBS[status.draft ?? "published"], [status]));
  return status;
}
