import type { Status } from "../model/status";
import { roleOf } from "../model/status-plan";
import { nameOf, type TreeEntry } from "../model/tree";
import { filesByRole, textFile } from "../model/write-status";
import type { ForeignPost } from "./post";
import { statusTextOf } from "./status-text";

/**
 * Returns the files, by name, that give a status of an earlier import the links and the language that it would get
 * now. A text that the author has changed stays, and so does the language of a status that was edited.
 */
export function mendedFiles(
  post: ForeignPost,
  status: Status,
  files: readonly TreeEntry[],
): Map<string, string> {
  const mended = new Map<string, string>();
  if (!post.formerTexts) return mended;
  const { text, markup } = statusTextOf(post, []);
  if (markup !== status.markup || (text !== status.text && !post.formerTexts().includes(status.text)))
    return mended;
  const textName = files.map(({ path }) => nameOf(path)).find((name) => roleOf(name) === "text");
  if (text !== status.text && textName) mended.set(textName, textFile(text));
  const language = filesByRole(post).get("language");
  if (language && !status.language && !status.edited) mended.set(...language);
  return mended;
}
