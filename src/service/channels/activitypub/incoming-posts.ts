// Turns other people's posts, likes and boosts into responses.
import { isWebAddress } from "../../../model/links";
import { escapeHtml } from "../../../render/text/html";
import { sanitizeLine, sanitizeText, sanitizeTime } from "../../core/responses/sanitize";
import type { Person } from "../../store/actors";
import type { ReceivedResponse } from "../../store/response-keys";
import type { Ids } from "./ids";
import {
  addresseesOf,
  hasType,
  idIn,
  isPublic,
  listOf,
  objectIn,
  onHostOf,
  textIn,
  urlIn,
  type JsonObject,
} from "./json";
import { pollOf, titleOf, warningOf } from "./parse-content";

function personOf({ account, handle, name, url }: Person): Person {
  return { account, handle, name, url };
}

export function mentions(post: JsonObject, ids: Ids): boolean {
  const mentioned = listOf(post.tag).map((tag) =>
    hasType(objectIn(tag), "Mention") ? urlIn(tag) : undefined,
  );
  return [...addresseesOf(post), ...mentioned].some((id) => ids.isActor(id));
}

/** Nothing of a post is loaded or copied but its words. A picture is a link. */
function textOf(post: JsonObject): string {
  const links = listOf(post.attachment).flatMap((value) => {
    const [attachment = {}, url = ""] = [objectIn(value), urlIn(objectIn(value)?.url)];
    const label = textIn(attachment, "name") || url;
    return isWebAddress(url) ? `<p><a href="${escapeHtml(url)}">${escapeHtml(label)}</a></p>` : [];
  });
  const [title, options = []] = [titleOf(post), pollOf(post)?.options];
  const parts = [
    title ? `<p>${escapeHtml(title)}</p>` : "",
    textIn(post, "content") ?? (title ? textIn(post, "summary") : textIn(post, "name")) ?? "",
    options.length > 0 ? `<p>${options.map(({ name }) => `○ ${escapeHtml(name)}`).join("<br>")}</p>` : "",
  ];
  return sanitizeText({ html: [...parts, ...links].join("") });
}

interface Context {
  author: Person;
  /** The IRI of the status that it is about. Empty for a post that only mentions the owner. */
  status: string;
}

export function postResponse(
  activity: JsonObject,
  post: JsonObject & { id: string },
  { author, status }: Context,
  ids: Ids,
): ReceivedResponse {
  return {
    kind: status ? "reply" : "mention",
    via: "activitypub",
    status,
    source: post.id,
    url: onHostOf(author.account, urlIn(post.url)) ?? post.id,
    author: personOf(author),
    published: sanitizeTime(textIn(post, "published")),
    text: textOf(post),
    summary: warningOf(post),
    // An activity may be addressed more narrowly than its post.
    isPublic: isPublic(post) && (isPublic(activity) || addresseesOf(activity).length === 0),
    isOnlyForOwner: addresseesOf(post).every((id) => ids.isActor(id)),
  };
}

export function reactionKindOf(activity: JsonObject | undefined): "like" | "boost" | undefined {
  return hasType(activity, "Like", "EmojiReact", "EmojiReaction")
    ? "like"
    : hasType(activity, "Announce")
      ? "boost"
      : undefined;
}

/** Pleroma sends an emoji as an activity of its own, and Misskey with a like. Either counts as a like. */
export function emojiOf(activity: JsonObject): string | undefined {
  const emoji = textIn(activity, "content") ?? textIn(activity, "_misskey_reaction") ?? "";
  return (reactionKindOf(activity) === "like" && sanitizeLine(emoji, 50)) || undefined;
}

export function reactionResponse(
  activity: JsonObject,
  kind: "like" | "boost",
  { author, status }: Context,
): ReceivedResponse {
  return {
    kind,
    via: "activitypub",
    status,
    source: onHostOf(author.account, idIn(activity)) ?? author.account,
    url: author.url,
    author: personOf(author),
    published: sanitizeTime(textIn(activity, "published")),
    text: "",
    // A like has no audience, and every server shows it beside the post.
    isPublic: kind === "like" || isPublic(activity),
  };
}
