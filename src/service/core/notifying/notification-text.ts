import { counted } from "../../../model/count";
import { oneLine } from "../../../model/decode";
import { quoted } from "../../../model/problem";
import { withoutEmojiCodes } from "../../../render/text/emoji-codes";
import type { ListedAccount, ListedNotification, NotificationKind } from "../../wire/posts";
import { contentLines, wordsOf } from "../reading/post-text";

const VERBS: Record<Exclude<NotificationKind, "notice">, string> = {
  mention: "mentioned you",
  reply: "replied",
  message: "wrote to you in private",
  quote: "quoted you",
  like: "liked",
  boost: "boosted",
  follow: "follows you",
  "follow-request": "asks to follow you",
};
const NAMED = 3;

function whoOf({ accounts, count }: ListedNotification): string {
  const handles = accounts.slice(0, NAMED).map(({ handle }) => handle);
  if (count === 1) return accounts.map(labelOf).join();
  return handles.join(", ") + (count > NAMED ? ` and ${counted(count - NAMED, "other", "others")}` : "");
}

export function labelOf({ handle, name }: Pick<ListedAccount, "handle" | "name">): string {
  const shown = withoutEmojiCodes(name);
  return shown && shown !== handle ? `${handle} ${quoted(shown)}` : handle;
}

/** A notification as plain text: one line that says what happened, and then the details. */
export function notificationLines(
  notification: ListedNotification,
): [headline: string, ...details: string[]] {
  const { kind, post, text = "", accounts, waitsAs } = notification;
  if (kind === "notice") return [text, ...(post ? [post.url] : [])];
  const headline = `${whoOf(notification)} ${VERBS[kind]}`;
  if (kind === "follow-request")
    return [headline, `to allow it: status-git account accept ${accounts[0]?.handle}`];
  if (kind === "like" || kind === "boost") {
    const what = post
      ? quoted(oneLine(post.title ?? post.summary ?? wordsOf(post)))
      : "a status that is gone";
    return [`${headline} ${what}${text && ` with ${text}`}`, ...(post ? [post.url] : [])];
  }
  if (!post) return [headline];
  return [
    headline + (post.visibility === "followers" ? " (for their followers too)" : ""),
    post.url,
    ...(post.parent ? [`in reply to ${post.parent.url}`] : []),
    ...contentLines(post),
    ...(waitsAs ? [`to publish it on your site: status-git responses approve ${waitsAs}`] : []),
  ];
}
