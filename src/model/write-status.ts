import { byteLength } from "./count";
import { cleanText } from "./decode";
import { DRAFT_FILES, DRAFT_VERSION } from "./drafts";
import type { UnsavedVersion } from "./picture-versions";
import { quoted } from "./problem";
import { idError, topicError } from "./routes";
import { FORMAT_VERSION, type StatusFields } from "./status";
import type { Role } from "./status-plan";
import { utcDateTime } from "./time";
import { describeSize, isStrayFile, LIMITS } from "./tree";

/** An attachment that is yet to be committed. `Content` is whatever the writer can turn into a blob. */
export interface UnsavedAttachment<Content> {
  extension: string;
  content: Content;
  description?: string;
  /** Smaller versions of a picture, made from exactly this `content`. */
  versions?: readonly UnsavedVersion[];
}

export interface UnsavedStatus<Content> extends StatusFields {
  attachments: readonly UnsavedAttachment<Content>[];
}

/** Converts text to a file name that every common file system can check out. */
export function portableName(text: string, longest = 60): string {
  const name = [...cleanText(text).replace(/[\s/\\:*?"<>|\x7F]+/g, " ")].slice(0, longest).join("");
  return name.trimStart().replace(/[. ~]+$/, "");
}

/** Returns the content of a `text` file. Its MD5 names the directory of a status in a topic. */
export function textFile(text: string): string {
  return `${text}\n`;
}

/** `YYYY/MM/DD/HH.MM.SSZ`. */
export function datedDirectory(instant: number): string {
  return utcDateTime(instant).replace(/[-T]/g, "/").replaceAll(":", ".");
}

export function topicDirectory(topic: string, md5: string): string {
  return `topic/${topic}/${[...md5.slice(0, 4)].join("/")}/${md5.slice(4)}`;
}

/** Returns why git could not check out, or the hook not read, a path containing `name`. Undefined if they can. */
function fileNameError(name: string): string | undefined {
  if (/[/\x00-\x1F]/.test(name)) return "holds a slash or a control character";
  if (/(?:^|\\)(?:\.git|git~1)[. ]*(?:$|[\\:])/i.test(name)) return "is git's own";
  return byteLength(name) > 255 ? "is longer than 255 bytes" : undefined;
}

export function topicNameFault(topic: string): string | undefined {
  const fault = topicError(topic) ?? fileNameError(topic);
  return fault && `the topic ${quoted(topic)} ${fault}`;
}

/** Returns why the hook would skip this status, if it would. Attachments are validated when they are read. */
export function statusError<Content>(status: UnsavedStatus<Content>): string | undefined {
  const badId = idError(status.id);
  if (badId) return `the identifier ${quoted(status.id)} ${badId}`;
  for (const [name, content] of statusFiles(status)) {
    const fault = isStrayFile(name) ? "looks like a backup" : fileNameError(name);
    if (fault) return `the file name ${quoted(name)} ${fault}`;
    const limit = name === "text" ? LIMITS.text : LIMITS.smallFile;
    const size = typeof content === "string" ? byteLength(content) : 0;
    if (size > limit) return `${name} is ${describeSize(size)}, over the limit of ${describeSize(limit)}`;
  }
  return status.topic === undefined ? undefined : topicNameFault(status.topic);
}

/** The name and content of the file in each role, for a status or a draft. */
export function filesByRole(status: StatusFields): Map<Role, [name: string, content: string]> {
  const files = new Map<Role, [string, string]>();
  const add = (role: Role, name: string, value: string | undefined): void => {
    if (value !== undefined) files.set(role, [name, textFile(value)]);
  };
  add("text", "text", status.text);
  add("version", `0=${FORMAT_VERSION}`, FORMAT_VERSION);
  if (status.author) add("author", `1=${status.author.name}`, status.author.url ?? "");
  add("title", "2=title", status.title);
  if (status.draft) {
    add("draftVersion", DRAFT_FILES.version, DRAFT_VERSION);
    add("date", status.draft === "scheduled" ? DRAFT_FILES.due : DRAFT_FILES.written, status.created);
    add("identifier", DRAFT_FILES.identifier, status.identifier);
    add("topic", DRAFT_FILES.topic, status.topic);
  } else {
    add("date", `3=${status.created.slice(0, 10)}`, status.created);
    add("identifier", `4=${status.id}`, status.identifier);
  }
  add("markup", "x_status_git_markup", status.markup);
  add("language", "x_status_git_language", status.language);
  add("summary", "x_status_git_summary", status.summary);
  add("reply", "x_status_git_reply", status.replyTo);
  add("visibility", "visibility", status.visibility);
  add("edited", "x_status_git_edited", status.edited);
  add("moved", "x_status_git_moved", status.movedFrom?.join("\n"));
  return files;
}

export function descriptionFileName(number: number): string {
  return `x_status_git_media_${number}.alt`;
}

/** The files of the attachment that has `number`, by name. */
export function attachmentFiles<Content>(
  { extension, content, description }: UnsavedAttachment<Content>,
  number: number,
): [string, string | Content][] {
  const files: [string, string | Content][] = [[`x_status_git_media_${number}.${extension}`, content]];
  if (description !== undefined) files.push([descriptionFileName(number), textFile(description)]);
  return files;
}

/** The files of a conforming status directory, by name. */
export function statusFiles<Content>(status: UnsavedStatus<Content>): Map<string, string | Content> {
  const attached = status.attachments.flatMap((attachment, index) => attachmentFiles(attachment, index + 1));
  return new Map([...filesByRole(status).values(), ...attached]);
}
