import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { UserError } from "../model/problem";
import type { StatusFields } from "../model/status";
import { localDateTime, type Time } from "../model/time";
import { statusFault, portableName, statusFiles, type UnsavedStatus } from "../model/write-status";
import { commitFiles, commitSubject } from "./commit";
import type { ObjectWriter } from "./object-writer";
import { freeDirectory, usualDirectory } from "./status-directory";
import { refuseRepeat } from "./topics";
import type { Workspace } from "./workspace";

export interface NewStatus extends Pick<
  UnsavedStatus<Buffer>,
  "text" | "topic" | "title" | "summary" | "replyTo" | "attachments"
> {
  /** The default is now, in this machine's zone. */
  time?: Time;
}

/** To the second, unless that would tie with the post before and leave their order to chance. */
async function now({ blobs }: Workspace): Promise<Time> {
  const [exact, offset] = [Date.now(), -new Date().getTimezoneOffset()];
  const head = (await blobs.readIfPresent(["HEAD"])).get("HEAD")?.toString() ?? "";
  const lastCommitted = Number(/^committer .*> (\d+) /m.exec(head)?.[1] ?? 0);
  const second = Math.floor(exact / 1000);
  const instant = second - lastCommitted < 2 ? exact : second * 1000;
  return { instant, created: localDateTime(instant, offset) };
}

/** Commits a new status, and nothing else. */
export async function postStatus(
  writer: ObjectWriter,
  { time, ...fields }: NewStatus,
): Promise<StatusFields> {
  const { workspace } = writer;
  if (fields.text === "" && fields.attachments.length === 0) {
    throw new UserError(
      "there is nothing to post. Give the text as an argument, on standard input or in the editor.",
    );
  }
  const [uuid, { author }] = [randomUUID(), workspace.siteFields()];
  const status: UnsavedStatus<Buffer> = {
    ...fields,
    ...(time ?? (await now(workspace))),
    id: uuid.slice(-12),
    identifier: `urn:uuid:${uuid}`,
    author: author && { ...author, name: portableName(author.name) },
  };
  const fault = statusFault(status);
  if (fault) throw new UserError(`${fault}. Shorten it.`);
  await refuseRepeat(workspace, status);

  const directory = await freeDirectory(
    usualDirectory(status),
    async (path) => existsSync(join(workspace.directory, path)) || workspace.isCommitted(path),
  );
  const files = [...statusFiles(status)].map(([name, content]) => [`${directory}/${name}`, content] as const);
  await commitFiles(writer, new Map(files), commitSubject("Post", status));
  return status;
}
