import { InvalidArgumentError, Option } from "commander";
import { parseDueTime } from "../author/clock";
import { newTopicWarning } from "../author/statuses/topics";
import type { Workspace } from "../author/git/workspace";
import { cleanText, oneLine } from "../model/decode";
import { MARKUPS } from "../model/status";
import { parseTime, type Time } from "../model/time";
import { canonicalLanguage } from "../model/words";
import { topicNameFault } from "../model/write-status";
import { printError } from "../terminal/print";
import { parseXslt } from "../settings/settings";

/** Reads an option that holds one line of the author's text. */
export function line(value: string): string {
  return oneLine(cleanText(value));
}

export function wholeNumber(least: number, most: number): (value: string) => number {
  return (value) => {
    if (/^\d+$/.test(value) && Number(value) >= least && Number(value) <= most) return Number(value);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** Lets an option be given as "", which removes its value. */
export function orEmpty(parse: (value: string) => string): (value: string) => string {
  return (value) => value && parse(value);
}

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function parseTopic(value: string): string {
  const topic = value.trim().normalize("NFC");
  const fault = topicNameFault(topic);
  if (fault) throw new InvalidArgumentError(`Choose another name: ${fault}.`);
  return topic;
}

export function topicOption(description: string): Option {
  return new Option("-t, --topic <name>", description).argParser(parseTopic);
}

export function parseDate(value: string): Time {
  const time = parseTime(value.trim());
  if (time) return time;
  throw new InvalidArgumentError("It is ambiguous or no real time. Write it like 2026-03-02T10:15:00+01:00.");
}

export function atOption(description: string): Option {
  return new Option("--at <time>", description).conflicts("date").argParser((value) => {
    const time = parseDueTime(value.trim());
    if (time) return time;
    throw new InvalidArgumentError(
      'It is ambiguous or no real time. Write it like "tomorrow 9:00" or "2026-03-02 10:15".',
    );
  });
}

export function parseLanguage(value: string): string {
  const tag = canonicalLanguage(value);
  if (tag) return tag;
  throw new InvalidArgumentError("Write a language tag, such as en or pt-BR.");
}

export function markupOption(description: string): Option {
  return new Option("--markup <name>", description).choices(MARKUPS);
}

export async function warnOfNewTopic(workspace: Workspace, topic: string | undefined): Promise<void> {
  const warning = topic && (await newTopicWarning(workspace, topic));
  if (warning) printError(`warning: ${warning}`);
}

export function noPushOption(): Option {
  return new Option("--no-push", "commit, and leave pushing for later");
}

export const REFERENCE_HELP = 'a permalink, an identifier or the start of one, or "last"';

export function xsltOption(): Option {
  return new Option(
    "--xslt <program>",
    "xsltproc, to run the parsers and transforms as the server does",
  ).argParser((written) => parseXslt(written, "--xslt") ?? "");
}
