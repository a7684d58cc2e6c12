// The private half of `post`, `edit`, `delete` and `list`.
import type { Workspace } from "../author/git/workspace";
import { oneLine } from "../model/decode";
import { UserError } from "../model/problem";
import type { Markup } from "../model/status";
import { describeSize } from "../model/tree";
import type { UnsavedAttachment } from "../model/write-status";
import { excerpt } from "../render/text/excerpt";
import { fold, termsOf } from "../render/text/matching";
import {
  encodeAttachment,
  type EncodedAttachment,
  type ListedPrivatePost,
  type PrivateEditRequest,
  type PrivatePostRequest,
} from "../service/wire/private-posts";
import { print, printData, printError } from "../terminal/print";
import { attachmentEdit, remindOfDescriptions, type AttachmentOptions } from "./attachments";
import { askAboutPrivate, type PrivateAnswer } from "./private-service";
import { withText } from "./text-input";

/** They travel in one piece, which the service holds in memory. */
const MAX_ATTACHED_BYTES = 20 * 1024 * 1024;
const EXCERPT_LENGTH = 60;

interface Changes extends AttachmentOptions {
  title?: string;
  cw?: string;
  language?: string;
  markup?: Markup;
}

function encoded(attachments: readonly UnsavedAttachment<Buffer>[]): EncodedAttachment[] {
  if (attachments.reduce((sum, { content }) => sum + content.length, 0) > MAX_ATTACHED_BYTES)
    throw new UserError(
      `one command can attach ${describeSize(MAX_ATTACHED_BYTES)} to a private post. Attach fewer or smaller files.`,
    );
  return attachments.map(encodeAttachment);
}

function audienceOf({ visibility, to }: ListedPrivatePost): string {
  return [...(visibility === "followers" ? ["your followers"] : []), ...to].join(", ") || "nobody but you";
}

function report({ posts: [post], remarks }: PrivateAnswer, done: string): void {
  if (post) {
    printError(`${done} in private, for ${audienceOf(post)}. It is not on your site.`);
    print(post.url);
  } else printError("nothing was changed.");
  remarks.forEach(printError);
}

export async function postPrivately(
  workspace: Workspace,
  {
    attachments,
    ...fields
  }: Omit<PrivatePostRequest, "attachments"> & { attachments: UnsavedAttachment<Buffer>[] },
): Promise<() => void> {
  const answer = await askAboutPrivate(workspace, ["post"], { ...fields, attachments: encoded(attachments) });
  return () => report(answer, "posted");
}

export async function editPrivately(
  workspace: Workspace,
  old: ListedPrivatePost,
  given: string | undefined,
  changes: Changes,
): Promise<void> {
  const { title, cw, language, markup, attach, detach, alt, attachment, ...others } = changes;
  const [refused] = Object.keys(others);
  if (refused)
    throw new UserError(
      `a private post takes no --${refused.replace("replyTo", "reply-to")}. Delete it, and post it again as you want it.`,
    );
  const files = await attachmentEdit({ attach, detach, alt, attachment }, old);
  const request: PrivateEditRequest = {
    ...{ title, summary: cw, language, markup, revision: old.revision },
    ...{
      attach: encoded(files.attach ?? []),
      detach: files.detach,
      descriptions: [...(files.descriptions ?? [])],
    },
  };
  const send = (text?: string): Promise<PrivateAnswer> =>
    askAboutPrivate(workspace, ["edit", old.url], { ...request, text });
  const input = {
    given,
    recoveryKey: `edit-${old.revision.slice(0, 12)}`,
    initial: old.text,
    mayBeEmpty: false,
  };
  const keepsText = given === undefined && Object.keys(changes).length > 0;
  const answer = await (keepsText ? send() : withText(workspace, input, send));
  remindOfDescriptions(changes);
  report(answer, "edited");
}

export async function deletePrivately(workspace: Workspace, post: ListedPrivatePost): Promise<string[]> {
  const { remarks } = await askAboutPrivate(workspace, ["delete", post.url]);
  printError(
    `deleted the private post for ${audienceOf(post)}: ${excerpt(oneLine(post.text), EXCERPT_LENGTH)}`,
  );
  return remarks;
}

export async function listPrivate(
  workspace: Workspace,
  query: string,
  { limit, json }: { limit: number; json?: boolean },
): Promise<void> {
  const { posts, remarks } = await askAboutPrivate(workspace, ["list", `--limit=${Number.MAX_SAFE_INTEGER}`]);
  const terms = termsOf(query);
  const found = posts.filter(({ title, summary, text, to }) => {
    const words = fold([title, summary, text, ...to].join("\n"));
    return terms.every((term) => words.includes(term));
  });
  for (const post of found.slice(0, limit)) {
    const { id, created, summary, text, attachments } = post;
    const words = [
      summary && `(${summary})`,
      text,
      ...attachments.map((it) => `[${it.description ?? it.kind}]`),
    ];
    const [time, start] = [
      created.slice(0, 16).replace("T", " "),
      excerpt(oneLine(words.join(" ")), EXCERPT_LENGTH),
    ];
    if (json) printData(JSON.stringify(post));
    else print(`${id}  ${time}  for ${audienceOf(post)}: ${start}`);
  }
  if (found.length > limit) printError(`there are older private posts. To see them: --limit ${found.length}`);
  if (found.length === 0)
    printError(posts.length > 0 ? "no private posts match." : "there are no private posts.");
  remarks.forEach(printError);
}
