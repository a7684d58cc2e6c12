import type { Command } from "commander";
import { openWriter } from "../author/git/library-writer";
import { postStatus } from "../author/statuses/post";
import { cleanText } from "../model/decode";
import type { Markup } from "../model/status";
import type { Time } from "../model/time";
import { readAttachments, remindOfDescriptions, type AttachmentOptions } from "./attachments";
import { withExamples } from "./help";
import {
  atOption,
  line,
  markupOption,
  noPushOption,
  parseDate,
  parseLanguage,
  repeatable,
  topicOption,
  warnOfNewTopic,
} from "./options";
import { ensureParentNotPrivate, visibilityOption, type VisibilityOptions } from "./private-replies";
import { needsLookup, replyTarget } from "./reply-target";
import { Session } from "./session";
import { withText } from "./text-input";

interface Options extends AttachmentOptions, VisibilityOptions {
  topic?: string;
  title?: string;
  date?: Time;
  cw?: string;
  replyTo?: string;
  language?: string;
  markup?: Markup;
  draft?: boolean;
  at?: Time;
}

async function post(given: string | undefined, options: Options): Promise<void> {
  const session = await (needsLookup(options.replyTo) ? Session.resume(options) : Session.start(options));
  const attachments = await readAttachments(options);
  const draft = options.at ? "scheduled" : options.draft ? "kept" : undefined;
  let replyTo: string | undefined;
  const check = async (): Promise<void> => {
    replyTo =
      (await replyTarget(session, options.replyTo, { draft, instant: options.at?.instant })) || undefined;
    await ensureParentNotPrivate(session.workspace, replyTo, options);
  };
  await warnOfNewTopic(session.workspace, options.topic);
  // Drafts are saved under another key, so that their text never turns up in the editor of a public post.
  const recoveryKey = draft ? "unpublished" : "draft";
  const request = { given, recoveryKey, initial: "", mayBeEmpty: attachments.length > 0, check };
  const status = await withText(session.workspace, request, async (text) =>
    // A writer keeps the time at which it was opened, so open a new one after editing: "last" goes by commit time.
    postStatus(text === given ? session.writer : await openWriter(session.workspace), {
      text,
      language: options.language,
      markup: options.markup,
      time: options.at ?? options.date,
      draft,
      topic: options.topic,
      title: options.title || undefined,
      summary: options.cw || undefined,
      replyTo,
      attachments,
    }),
  );
  remindOfDescriptions(options);
  await session.finish(status);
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
      repeatable,
    )
    .option("--alt <text>", "describe an attachment (one for each --attach)", repeatable)
    .option("--cw <text>", "fold it behind a content warning", cleanText)
    .option(
      "--reply-to <status>",
      'the post that it answers: an address, or an identifier of yours or "last"',
    )
    .addOption(visibilityOption())
    .addOption(markupOption("how the text is written (default: markup in site.json, else plain)"))
    .option("--language <tag>", "its language, where that is not the site's", parseLanguage)
    .option("--draft", "keep it unpublished, and print its identifier")
    .addOption(atOption('keep it as a draft until this time, such as "tomorrow 9:00"; no zone means yours'))
    .addOption(noPushOption())
    .action(post);
  withExamples(
    command,
    'post "Hello, world."',
    'post --topic garden --attach beans.jpg --alt "Beans climbing a cane" "They are up."',
    'post --at "tomorrow 9:00" --markup markdown "Good *morning*."',
  );
}
