// The first two lines of a file that setup writes say whose it is, and show whether anyone has edited it since.
import { buildIdOf } from "../files/build-id";

const MARK = "# Written by status-git setup, which replaces this file only while it is unedited. Checksum:";

export type Authorship = "missing" | "ours" | "edited" | "foreign";

function repositoryLine(repository: string): string {
  // In JSON, no path can end the comment, or end in a backslash, which continues a line for systemd.
  return `# Repository: ${JSON.stringify(repository).replaceAll("{", "\\u007b")}\n`;
}

export function marked(repository: string, content: string): string {
  const body = repositoryLine(repository) + content;
  return `${MARK} ${buildIdOf(body)}\n${body}`;
}

/** A file that was written for another repository is foreign. */
export function authorshipOf(text: string | undefined, repository: string): Authorship {
  if (text === undefined) return "missing";
  const [start, line] = [text.indexOf("\n") + 1, repositoryLine(repository)];
  if (!text.startsWith(MARK) || !text.startsWith(line, start)) return "foreign";
  return text === marked(repository, text.slice(start + line.length)) ? "ours" : "edited";
}
