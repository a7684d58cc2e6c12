import { linkableUrl, linkMarkdown, linkMarkup } from "../foreign/link-markup";
import { UserError } from "../model/problem";
import { nameOf } from "../model/tree";
import { identify, timeIn, timeOf, type Archive, type ForeignPost, type Reading } from "./post";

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

function linesOf(content: string): string[] {
  return content.split(content.includes("\n") ? "\n" : "\r");
}

export function isTwtxt(content: string): boolean {
  return linesOf(content).some(
    (line) => /^#\s*nick\s*=/.test(line) || timeIn(/^([^\t]{1,100})\t/.exec(line)?.[1]),
  );
}

export function twtxtArchive(file: string, content: string, { container, findings }: Reading): Archive {
  const lines = linesOf(content);
  const older = /^#\s*prev\s*=[ \t]*(?:\S+[ \t]+)?(\S+)/m.exec(content)?.[1];
  if (older && !container.names().some((name) => name !== file && nameOf(name) === nameOf(older)))
    findings.cautions.add(`${file} names an older part of its feed, ${older}. Import that too.`);
  const records = lines.flatMap((line, index) =>
    /^\s*(?:#|$)/.test(line) ? [] : [{ where: `${file}, line ${index + 1}`, read: () => readLine(line) }],
  );
  return { format: "a twtxt file", records };
}
