import { InvalidArgumentError, Option } from "commander";
import { newTopicWarning } from "../author/topics";
import type { Workspace } from "../author/workspace";
import { cleanText, oneLine } from "../model/decode";
import { topicNameFault } from "../model/write-status";
import { printError } from "../terminal/print";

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

export function topicOption(description: string): Option {
  return new Option("-t, --topic <name>", description).argParser((value) => {
    const topic = value.trim().normalize("NFC");
    const fault = topicNameFault(topic);
    if (fault) throw new InvalidArgumentError(`Choose another name: ${fault}.`);
    return topic;
  });
}

export async function warnOfNewTopic(workspace: Workspace, topic: string | undefined): Promise<void> {
  const warning = topic && (await newTopicWarning(workspace, topic));
  if (warning) printError(`warning: ${warning}`);
}

export function noPushOption(): Option {
  return new Option("--no-push", "commit, and leave pushing for later");
}

export const REFERENCE_HELP = 'a permalink, an identifier, or "last"';
