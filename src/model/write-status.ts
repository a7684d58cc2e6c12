import { byteLength } from "./count";
import { cleanText } from "./decode";
import { quoted } from "./problem";
import { idFault, topicFault } from "./routes";
import { FORMAT_VERSION, type StatusFields } from "./status";
import { utcDateTime } from "./time";
import { describeSize, isStrayFile, LIMITS } from "./tree";

/** An attachment on its way into a repository. `Content` is whatever the writer can turn into a blob. */
export interface UnsavedAttachment<Content> {
  extension: string;
  content: Content;
  description?: string;
}

export interface UnsavedStatus<Content> extends StatusFields {
  attachments: readonly UnsavedAttachment<Content>[];
}

/** A name that every common file system can check out. */
export function portableName(text: string, longest = 60): string {
  const name = [...cleanText(text).replace(/[\s/\\:*?"<>|\x7F]+/g, " ")].slice(0, longest).join("");
  return name.trimStart().replace(/[. ~]+$/, "");
}

/** The content of a `text` file. A topic's status lies at the MD5 of this. */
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

/** Why `name` cannot be part of a path that git checks out and the hook reads, if so. */
function fileNameFault(name: string): string | undefined {
  if (/[/\x00-\x1F]/.test(name)) return "holds a slash or a control character";
  if (/(?:^|\\)(?:\.git|git~1)[. ]*(?:$|[\\:])/i.test(name)) return "is git's own";
  return byteLength(name) > 255 ? "is longer than 255 bytes" : undefined;
}

export function topicNameFault(topic: string): string | undefined {
  const fault = topicFault(topic) ?? fileNameFault(topic);
  return fault && `the topic ${quoted(topic)} ${fault}`;
}

/** Why the hook would skip a status with these files, if it would. Attachments are checked where they are read. */
export function statusFault<Content>(status: UnsavedStatus<Content>): string | undefined {
  const badId = idFault(status.id);
  if (badId) return `the identifier ${quoted(status.id)} ${badId}`;
  for (const [name, content] of statusFiles(status)) {
    const fault = isStrayFile(name) ? "looks like a backup" : fileNameFault(name);
    if (fault) return `the file name ${quoted(name)} ${fault}`;
    const limit = name === "text" ? LIMITS.text : LIMITS.smallFile;
    const size = typeof content === "string" ? byteLength(content) : 0;
    if (size > limit) return `${name} is ${describeSize(size)}, over the limit of ${describeSize(limit)}`;
  }
  return status.topic === undefined ? undefined : topicNameFault(status.topic);
}

/** The files of a conforming status directory, by name. */
export function statusFiles<Content>(status: UnsavedStatus<Content>): Map<string, string | Content> {
  const files = new Map<string, string | Content>([["text", textFile(status.text)]]);
  const add = (name: string, value: string | undefined): void => {
    if (value !== undefined) files.set(name, `${value}\n`);
  };
  add(`0=${FORMAT_VERSION}`, FORMAT_VERSION);
  if (status.author) add(`1=${status.author.name}`, status.author.url ?? "");
  add("2=title", status.title);
  add(`3=${status.created.slice(0, 10)}`, status.created);
  add(`4=${status.id}`, status.identifier);
  add("x_status_git_markup", status.markup);
  add("x_status_git_summary", status.summary);
  add("x_status_git_reply", status.replyTo);
  status.attachments.forEach(({ extension, content, description }, index) => {
    files.set(`x_status_git_media_${index + 1}.${extension}`, content);
    add(`x_status_git_media_${index + 1}.alt`, description);
  });
  return files;
}
