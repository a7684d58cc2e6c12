import { cleanText } from "./decode";
import { FORMAT_VERSION, type StatusFields } from "./status";
import { utcDateTime } from "./time";

/** An attachment on its way into a repository. `Content` is whatever the writer can turn into a blob. */
export interface DraftAttachment<Content> {
  extension: string;
  content: Content;
  description?: string;
}

export interface Draft<Content> extends StatusFields {
  attachments: readonly DraftAttachment<Content>[];
}

/** A name that every common file system can check out. */
export function portableName(text: string, longest = 60): string {
  const name = [...cleanText(text).replace(/[\s/\\:*?"<>|\x7F]+/g, " ")].slice(0, longest).join("");
  return name.trimStart().replace(/[. ~]+$/, "");
}

/** The content of a `text` file, and so what a topic's MD5 is taken of. */
export function textFile(text: string): string {
  return `${text}\n`;
}

/** `YYYY/MM/DD/HH.MM.SSZ`. Writers add a suffix where that is taken. */
export function datedDirectory(instant: number): string {
  return utcDateTime(instant).replace(/[-T]/g, "/").replaceAll(":", ".");
}

export function topicDirectory(topic: string, md5: string): string {
  return `topic/${topic}/${[...md5.slice(0, 4)].join("/")}/${md5.slice(4)}`;
}

/** The files of a conforming status directory, by name. */
export function statusFiles<Content>(draft: Draft<Content>): Map<string, string | Content> {
  const files = new Map<string, string | Content>([["text", textFile(draft.text)]]);
  const add = (name: string, value: string | undefined): void => {
    if (value !== undefined) files.set(name, `${value}\n`);
  };
  add(`0=${FORMAT_VERSION}`, FORMAT_VERSION);
  if (draft.author) add(`1=${portableName(draft.author.name)}`, draft.author.url ?? "");
  add("2=title", draft.title);
  add(`3=${draft.created.slice(0, 10)}`, draft.created);
  add(`4=${draft.id}`, draft.identifier);
  add("x_status_git_summary", draft.summary);
  add("x_status_git_reply", draft.replyTo);
  draft.attachments.forEach(({ extension, content, description }, index) => {
    files.set(`x_status_git_media_${index + 1}.${extension}`, content);
    add(`x_status_git_media_${index + 1}.alt`, description);
  });
  return files;
}
