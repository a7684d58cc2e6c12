import { InvalidArgumentError, type Command } from "commander";
import { postStatus } from "../author/post";
import { readAttachment } from "../media/attach";
import { cleanText } from "../model/decode";
import { isSafeLink, toStrictIri } from "../model/links";
import { UserError } from "../model/problem";
import { statusRoute } from "../model/routes";
import { parseTime, type Time } from "../model/time";
import type { UnsavedAttachment } from "../model/write-status";
import { printError } from "../terminal/print";
import { withExamples } from "./help";
import { line, noPushOption, topicOption, warnOfNewTopic } from "./options";
import { Session } from "./session";
import { withText } from "./text-input";

interface Options {
  topic?: string;
  title?: string;
  date?: Time;
  attach?: string[];
  alt?: string[];
  cw?: string;
  replyTo?: string;
  push: boolean;
}

function parseDate(value: string): Time {
  const time = parseTime(value.trim());
  if (!time)
    throw new InvalidArgumentError(
      "It is ambiguous or no real time. Write it like 2026-03-02T10:15:00+01:00.",
    );
  return time;
}

function parseLink(value: string): string {
  if (isSafeLink(value.trim())) return toStrictIri(value.trim());
  throw new InvalidArgumentError("Write a whole address, such as https://example.com/post.");
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function readAttachments({ attach = [], alt = [] }: Options): UnsavedAttachment<Buffer>[] {
  // With fewer, a description could end up on the wrong picture.
  if (alt.length > 0 && alt.length !== attach.length) {
    throw new UserError(
      'give one --alt for each --attach, in the same order. Use --alt "" to leave one out.',
    );
  }
  return attach.map((path, index) => ({
    ...readAttachment(path),
    description: cleanText(alt[index] ?? "") || undefined,
  }));
}

async function post(given: string | undefined, options: Options): Promise<void> {
  const session = await Session.start(options);
  const attachments = readAttachments(options);
  await warnOfNewTopic(session.workspace, options.topic);
  const request = { given, keptAs: "draft", initial: "", mayBeEmpty: attachments.length > 0 };
  const status = await withText(session.workspace, request, (text) =>
    postStatus(session.writer, {
      text,
      time: options.date,
      topic: options.topic,
      title: options.title || undefined,
      summary: options.cw || undefined,
      replyTo: options.replyTo,
      attachments,
    }),
  );
  if (attachments.length > 0 && !options.alt)
    printError("note: --alt describes an attachment for people who cannot see or hear it.");
  await session.publish(statusRoute(status));
}

export function addPostCommand(program: Command): void {
  const command = program
    .command("post")
    .summary("write a status and publish it")
    .description(
      "Commit a new status, and nothing else that you have staged. Then push, and print its permalink.",
    )
    .argument("[text]", "the status (default: standard input, or $EDITOR)")
    .addOption(topicOption("put it in a topic, rather than in its month"))
    .option("--title <title>", "give it a title", line)
    .option("--date <time>", "when it was written; no zone means UTC (default: now)", parseDate)
    .option(
      "-a, --attach <file>",
      "add an image, audio or video, without its location data (repeatable)",
      collect,
    )
    .option("--alt <text>", "describe an attachment (one for each --attach)", collect)
    .option("--cw <text>", "fold it behind a content warning", cleanText)
    .option("--reply-to <url>", "the post that it answers", parseLink)
    .addOption(noPushOption())
    .action(post);
  withExamples(
    command,
    'post "Hello, world."',
    'post --topic garden --attach beans.jpg --alt "Beans climbing a cane" "They are up."',
  );
}
