import { createHash } from "node:crypto";
import type { Command } from "commander";
import { openWriter } from "../author/git/library-writer";
import { postStatus } from "../author/statuses/post";
import { cleanText } from "../model/decode";
import { UserError } from "../model/problem";
import type { Markup, Status } from "../model/status";
import type { Time } from "../model/time";
import { isPrivate, type Visibility } from "../model/visibility";
import { printError } from "../terminal/print";
import {
  readAttachments,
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
  parseDate,
  parseLanguage,
  repeatable,
  topicOption,
  warnOfNewTopic,
} from "./options";
import { askAboutPrivate } from "./private-service";
import { needsLookup, replyTarget } from "./reply-target";
import { Session } from "./session";
import { withText } from "./text-input";
import {
  describePrivateParent,
  inheritedVisibility,
  visibilityOption,
  type VisibilityOptions,
} from "./visibility";

interface Options extends AttachmentOptions, VisibilityOptions<Visibility> {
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

interface Audience {
  replyTo?: string;
  visibility: Visibility;
}

function draftStateOf({ at, draft }: Options): Status["draft"] {
  return at ? "scheduled" : draft ? "kept" : undefined;
}

/** Returns the first flag that only makes sense for a status in git. */
function flagForGit({ draft, at, topic, date, push }: Options): string | undefined {
  return Object.entries({ draft, at, topic, date, "no-push": !push }).find(([, value]) => value)?.[0];
}

/** Throws unless the post can be made for that audience. */
async function audienceOf(session: Session, options: Options): Promise<Audience> {
  const { workspace } = session;
  const timing = { draft: draftStateOf(options), instant: options.at?.instant };
  const replyTo = (await replyTarget(session, options.replyTo, timing)) || undefined;
  const visibility = options.visibility ?? (await inheritedVisibility(workspace, replyTo, options.push));
  if (!isPrivate(visibility)) return { replyTo, visibility };
  const flag = flagForGit(options);
  if (flag && options.visibility)
    throw new UserError(`a private post is sent at once and never enters git, so it takes no --${flag}.`);
  if (flag) throw new UserError(describePrivateParent(replyTo, `a private answer takes no --${flag}`));
  if (options.visibility) await askAboutPrivate(workspace, ["check"]);
  return { replyTo, visibility };
}

/** What is not for everyone is kept under another key, so that it never turns up in the editor of a public post. */
function recoveryKeyOf(audience: Audience | undefined, options: Options): string {
  if (!audience || !isPrivate(audience.visibility)) return draftStateOf(options) ? "unpublished" : "draft";
  const { visibility, replyTo = "" } = audience;
  return `private-${createHash("sha256")
    .update(visibility + replyTo)
    .digest("hex")
    .slice(0, 12)}`;
}

async function post(given: string | undefined, options: Options): Promise<void> {
  const session = await (needsLookup(options.replyTo) ? Session.resume(options) : Session.start(options));
  const { workspace } = session;
  const attachments = await readAttachments(options);
  const finding = audienceOf(session, options);
  // If that fails, `check` reports it, once any text that was given can be kept.
  const recoveryKey = recoveryKeyOf(await finding.catch(() => undefined), options);
  const check = async (): Promise<void> => void (await finding);
  await warnOfNewTopic(workspace, options.topic);
  const request = { given, recoveryKey, initial: "", mayBeEmpty: attachments.length > 0, check };
  const finish = await withText<() => Promise<void> | void>(workspace, request, async (text) => {
    const [{ replyTo, visibility }, { language, markup, title, cw }] = [await finding, options];
    const fields = {
      text,
      language,
      title: title || undefined,
      summary: cw || undefined,
      replyTo,
      attachments,
    };
    if (isPrivate(visibility)) {
      const { postPrivately } = await import("./private-posts");
      const usual = (await workspace.siteFields()).markup ?? "plain";
      return postPrivately(workspace, { ...fields, visibility, markup: markup ?? usual });
    }
    // A writer keeps the time at which it was opened, so open a new one after editing: "last" goes by commit time.
    const status = await postStatus(text === given ? session.writer : await openWriter(workspace), {
      ...{ ...fields, markup, topic: options.topic },
      time: options.at ?? options.date,
      draft: draftStateOf(options),
      visibility: visibility === "unlisted" ? visibility : undefined,
    });
    if (status.visibility && !options.visibility)
      printError("it is unlisted, like the post that it answers.");
    return () => session.finish(status);
  });
  remindOfDescriptions(options);
  await warnOfManyAttachments(workspace, { attachments });
  await finish();
}

export function addPostCommand(program: Command): void {
  const command = program
    .command("post")
    .summary("write a status and publish it")
    .description(
      "Commit a new status, and nothing else that you have staged. Then push, and print its permalink. " +
        "A direct or followers-only post goes to the service instead, and never enters git.",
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
    'post --visibility direct "@ann@social.example Lunch at one?"',
  );
}
