import { oneLine, withoutControlCodes } from "../../../model/decode";
import { excerpt } from "../../../render/text/excerpt";
import type { ListedNotification, NotificationKind, PostContent } from "../../wire/posts";
import type { PushMessage } from "../../wire/push";
import { wordsOf } from "../reading/post-text";

/** More than any system shows of a notification. */
const SHOWN = { from: 100, text: 300 };
/** Push services take 4,096 bytes, of which encryption needs 103. These leave room for the other fields. */
const MAX_BYTES = { from: 500, text: 3200 };

export function isPushed(kind: NotificationKind): kind is PushMessage["kind"] {
  return kind === "reply" || kind === "mention" || kind === "message";
}

/** One character can take dozens of bytes, so counting characters is not enough. */
function shortened(field: keyof typeof SHOWN, text: string): string {
  const line = oneLine(withoutControlCodes(text));
  for (let length = SHOWN[field]; ; length = Math.floor(length * 0.8)) {
    const short = excerpt(line, length);
    if (Buffer.byteLength(JSON.stringify(short)) <= MAX_BYTES[field]) return short;
  }
}

function textOf(post: PostContent): string {
  const descriptions = post.attachments?.map(({ description = "" }) => description) ?? [];
  return post.summary || post.title || wordsOf(post) || descriptions.join(" ");
}

export function pushMessageOf(
  { kind, id, accounts, post }: ListedNotification,
  unread: number,
): PushMessage | undefined {
  if (!isPushed(kind)) return undefined;
  const [from, text] = [accounts[0]?.handle ?? "", post ? textOf(post) : ""];
  return { kind, id, from: shortened("from", from), text: shortened("text", text), unread };
}
