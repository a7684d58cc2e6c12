import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { Option, type Command } from "commander";
import { now } from "../author/clock";
import { quotedExcerpt } from "../author/git/commit";
import { editStatus, type StatusEdit } from "../author/statuses/edit";
import { findStatus } from "../author/statuses/find-status";
import { markupOf, typedText } from "../author/statuses/text";
import { cleanText } from "../model/decode";
import { UserError } from "../model/problem";
import type { Markup, Status } from "../model/status";
import type { Time } from "../model/time";
import { printError } from "../terminal/print";
import {
  attachmentEdit,
  remindOfDescriptions,
  warnOfManyAttachments,
  type AttachmentOptions,
} from "./attachments";
import { withExamples } from "./help";
import {
  atOption,
  line,
  markupOption,
  noPushOption,
  orEmpty,
  parseDate,
  parseLanguage,
  parseTopic,
  REFERENCE_HELP,
  repeatable,
  topicOption,
  warnOfNewTopic,
} from "./options";
import { findPrivate } from "./private-service";
import { replyTarget } from "./reply-target";
import { Session } from "./session";
import { warnOfStaleLast } from "./stale-last";
import { OutdatedText, withText, type TextRequest } from "./text-input";
import { ensureParentNotPrivate, statusVisibilityOption, type VisibilityOptions } from "./visibility";

interface Changes extends AttachmentOptions {
  title?: string;
  cw?: string;
  replyTo?: string;
  topic?: string;
  date?: Time;
  language?: string;
  markup?: Markup;
  draft?: boolean;
  at?: Time;
  visibility?: VisibilityOptions["visibility"];
}

async function editOf(session: Session, old: Status, changes: Changes): Promise<StatusEdit> {
  const { title, cw, topic, language, markup, date, draft, at, visibility } = changes;
  if ((draft ?? at) && !old.draft)
    throw new UserError(
      `${quotedExcerpt(old)} is published, and only a draft takes --at or --draft. To change its time, use --date.`,
    );
  if (date && !draft && old.draft === "scheduled")
    throw new UserError("this draft is scheduled. Change its time with --at.");
  const time = at ?? date ?? (draft && old.draft === "scheduled" ? await now(session.workspace) : undefined);
  const state = at ? "scheduled" : draft ? "kept" : undefined;
  const replyTo = await replyTarget(session, changes.replyTo, {
    draft: state ?? old.draft,
    instant: (time ?? old).instant,
  });
  return {
    title,
    summary: cw,
    replyTo,
    topic,
    language,
    markup,
    time,
    draft: state,
    visibility,
    ...(await attachmentEdit(changes, old)),
  };
}

async function editWithText(
  session: Session,
  old: Status,
  edit: StatusEdit,
  { given, check }: Pick<TextRequest, "given" | "check">,
): Promise<Status | undefined> {
  const initial = await typedText(old, edit.markup ?? markupOf(old));
  // The key includes the old text, so that a saved edit of an earlier version cannot undo later changes.
  const recoveryKey = `edit-${createHash("sha256").update(`${old.directory}\n${old.text}`).digest("hex").slice(0, 12)}`;
  const files = await session.workspace.committedIn(old.directory);
  return withText(
    session.workspace,
    { given, recoveryKey, initial, mayBeEmpty: false, check },
    async (text) => {
      if (!isDeepStrictEqual(files, await session.workspace.committedIn(old.directory)))
        throw new OutdatedText(`${quotedExcerpt(old)} was changed while you wrote. Edit it again.`);
      if (text === "" && old.text !== "" && given !== "")
        throw new UserError(
          "the text is empty, so nothing was changed. To remove the status, use status-git delete.",
        );
      return editStatus(session.writer, old, {
        ...edit,
        text: given === undefined && text === initial ? undefined : text,
      });
    },
  );
}

async function edit(
  reference: string,
  given: string | undefined,
  { push, ...changes }: Changes & VisibilityOptions,
): Promise<void> {
  const session = await Session.resume({ push });
  const privatePost = await findPrivate(session.workspace, reference);
  if (privatePost) {
    if (!push) throw new UserError("a private post is changed at once, so it takes no --no-push.");
    return (await import("./private-posts")).editPrivately(session.workspace, privatePost, given, changes);
  }
  const { visibility } = changes;
  const old = await findStatus(session.workspace, reference);
  if (session.mayBeStale && reference === "last") warnOfStaleLast(old);
  const edit = await editOf(session, old, changes);
  await warnOfNewTopic(session.workspace, changes.topic);
  // Scheduling is the last chance to check a draft's parent before publishing, and the draft may come from elsewhere.
  const parent = edit.replyTo ?? (changes.at && old.draft === "kept" ? old.replyTo : undefined);
  const check = (): Promise<void> => ensureParentNotPrivate(session.workspace, parent, { push, visibility });
  const keepsText = given === undefined && Object.keys(changes).length > 0;
  if (keepsText) await check();
  const edited = await (keepsText
    ? editStatus(session.writer, old, edit)
    : editWithText(session, old, edit, { given, check }));
  if (edited) {
    remindOfDescriptions(changes);
    if (changes.attach) await warnOfManyAttachments(session.workspace, edited);
    return session.finish(edited);
  }
  printError(await session.describeNoChange());
}

export function addEditCommand(program: Command): void {
  const command = program
    .command("edit")
    .summary("change a status and publish it again")
    .description(
      "Change a status, a draft or a private post, and print its permalink. If that changes, the old one leads to it.",
    )
    .argument("<status>", REFERENCE_HELP)
    .argument(
      "[text]",
      "the new text, or - for standard input (default: standard input, or $EDITOR; unchanged if a flag changes something else)",
    )
    .addOption(topicOption('move it to a topic; "" moves it to its month').argParser(orEmpty(parseTopic)))
    .option("--title <title>", 'a new title; "" removes it', line)
    .option("--date <time>", "when it was written; no zone means UTC", parseDate)
    .option("-a, --attach <file>", "add an image, audio or video (repeatable)", repeatable)
    .option("--detach <number>", "remove an attachment: its number from 1, or all (repeatable)", repeatable)
    .option("--alt <text>", "describe each --attach, or else each attachment that it has", repeatable)
    .option("--attachment <number>", "the attachment that an --alt is for (repeatable)", repeatable)
    .option("--cw <text>", 'a new content warning; "" removes it', cleanText)
    .option("--reply-to <status>", 'the post that it answers, by address or identifier; "" removes that')
    .addOption(statusVisibilityOption())
    .addOption(markupOption("how the text is written"))
    .option("--language <tag>", 'its language; "" makes it the site\'s', orEmpty(parseLanguage))
    .addOption(atOption("schedule a draft, or change its time"))
    .addOption(new Option("--draft", "keep a scheduled draft until you publish it").conflicts("at"))
    .addOption(noPushOption())
    .action(edit);
  withExamples(
    command,
    "edit last",
    'edit 3f9c2a7 "What I meant to say."',
    'edit last --topic garden --alt "Beans climbing a cane"',
  );
}
