import { linkableUrl, linkMarkdown, linkMarkup } from "../foreign/link-markup";
import { UserError } from "../model/problem";
import { parseTime } from "../model/time";
import { identify, timeOf, type Archive, type ForeignPost } from "./post";

/** `@<nick url>` or `@<url>`, and the same with `#` for a tag. */
const MENTION = /([@#])<(?:([^\s<>]+) )?([^\s<>]+)>/g;

function toMarkup(text: string): string {
  const linked = text.replace(MENTION, (found, sign: string, nick: string | undefined, target: string) => {
    const url = linkableUrl(target);
    if (!url) return found;
    return nick ? linkMarkup(url, sign + nick) : sign + linkMarkup(url);
  });
  return linkMarkdown(linked.replaceAll("\u2028", "\n"));
}

function readLine(line: string): ForeignPost {
  const tab = line.indexOf("\t");
  if (tab < 0) throw new UserError("no tab parts its time from its text");
  const [time, text] = [timeOf(line.slice(0, tab)), line.slice(tab + 1).trim()];
  return {
    ...time,
    ...identify(undefined, "twtxt", String(time.instant), text),
    text: toMarkup(text),
    media: [],
  };
}

export function twtxtArchive(file: string, content: string): Archive | undefined {
  const lines = content.split(content.includes("\n") ? "\n" : "\r");
  const isPost = (line: string): boolean =>
    /^\s*\d{4}-\d\d-\d\dT[^\t]*\t/i.test(line) &&
    parseTime(line.slice(0, line.indexOf("\t")).trim()) !== undefined;
  if (!lines.some((line) => isPost(line) || /^#\s*nick\s*=/.test(line))) return undefined;
  const records = lines.flatMap((line, index) =>
    /^\s*(?:#|$)/.test(line) ? [] : [{ where: `${file}, line ${index + 1}`, read: () => readLine(line) }],
  );
  return { format: "a twtxt file", records };
}
