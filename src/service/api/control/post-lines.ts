// Posts and notifications as the terminal shows them.
import { labelOf, notificationLines } from "../../core/notifying/notification-text";
import { contentLines } from "../../core/reading/post-text";
import type { ListedNotification, ListedPost } from "../../wire/posts";

/** A long article would push everything else off the screen. */
const MAX_LINES = 12;

export function timeLabel(time: string): string {
  return `${new Date(time).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

function entry(headline: string, details: readonly string[]): string {
  return [
    headline,
    ...details
      .join("\n")
      .split("\n")
      .filter(Boolean)
      .map((line) => `  ${line}`),
  ].join("\n");
}

/** With `isExpanded`, it shows what a warning covers, and a long text whole. */
export function describePost(listed: ListedPost, isExpanded = false): string {
  const post = listed.boosted ?? listed;
  const { author, published, visibility, edited, url, parent } = post;
  const marks = [post.isLiked && "liked", post.isBoosted && "boosted", post.isBookmarked && "bookmarked"];
  const headline = [
    labelOf(author),
    timeLabel(published),
    visibility !== "public" && visibility,
    edited && "edited",
    marks.some(Boolean) && `you ${marks.filter(Boolean).join(", ")} it`,
  ];
  return entry(headline.filter(Boolean).join(" · "), [
    listed.boosted ? `boosted by ${labelOf(listed.author)}` : "",
    url,
    parent ? `in reply to ${parent.url}` : "",
    ...contentLines(post, isExpanded ? {} : { foldsWarnings: true, maxLines: MAX_LINES }),
  ]);
}

export function describeNotification(notification: ListedNotification): string {
  const [headline, ...details] = notificationLines(notification);
  return entry(`${notification.isRead ? "" : "NEW "}${timeLabel(notification.time)} · ${headline}`, details);
}
