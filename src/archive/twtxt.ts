import { link, words } from "../foreign/blocks";
import { linkableUrl } from "../foreign/link-markup";
import { markdownLinksPassage, replaceInText, type Passage } from "../foreign/passage";
import { UserError } from "../model/problem";
import { nameOf } from "../model/tree";
import { identify, timeIn, timeOf, type Archive, type ForeignPost, type ImportContext } from "./post";
import { textFieldsOf } from "./status-text";

/** `@<nick url>` or `@<url>`, and the same with `#` for a tag. */
const MENTION = /([@#])<(?:([^\s<>]+) )?([^\s<>]+)>/g;

function passageOf(text: string): Passage {
  const linked = replaceInText(
    [words(text.replaceAll("\u2028", "\n"))],
    MENTION,
    ([, sign = "", nick, target]) => {
      const url = linkableUrl(target);
      if (!url) return undefined;
      return nick ? [link(url, sign + nick)] : [words(sign), link(url)];
    },
  );
  return markdownLinksPassage(linked);
}

function readLine(line: string): ForeignPost {
  const tab = line.indexOf("\t");
  if (tab < 0) throw new UserError("no tab parts its time from its text");
  const [time, text] = [timeOf(line.slice(0, tab)), line.slice(tab + 1).trim()];
  return {
    ...time,
    ...identify(undefined, "twtxt", String(time.instant), text),
    ...textFieldsOf(passageOf(text)),
    media: [],
  };
}

function linesOf(content: string): string[] {
  // In a file with line feeds, a lone carriage return ends a line only if a timestamp follows.
  return content.split(content.includes("\n") ? /\n|\r(?=\d{4}-\d\d-\d\dT\S{1,30}\t)/ : "\r");
}

export function isTwtxt(content: string): boolean {
  return linesOf(content).some(
    (line) => /^#\s*nick\s*=/.test(line) || timeIn(/^([^\t]{1,100})\t/.exec(line)?.[1]),
  );
}

export function twtxtArchive(file: string, content: string, { container, findings }: ImportContext): Archive {
  const lines = linesOf(content);
  const older = /^#\s*prev\s*=[ \t]*(?:\S+[ \t]+)?(\S+)/m.exec(content)?.[1];
  if (older && !container.names().some((name) => name !== file && nameOf(name) === nameOf(older)))
    findings.cautions.add(`${file} names an older part of its feed, ${older}. Import that too.`);
  const records = lines.flatMap((line, index) =>
    /^\s*(?:#|$)/.test(line) ? [] : [{ where: `${file}, line ${index + 1}`, read: () => readLine(line) }],
  );
  return { format: "a twtxt file", records };
}
