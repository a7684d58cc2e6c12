// Reads what other people's posts and profiles say. Everything is cleaned and bounded here, before it is stored.
import { cleanHtml } from "../../../foreign/clean-html";
import { htmlToLine } from "../../../foreign/html-to-markup";
import { isWebAddress } from "../../../model/links";
import { parseTime, toRfc3339 } from "../../../model/time";
import type { Visibility } from "../../../model/visibility";
import { canonicalLanguage } from "../../../model/words";
import { escapeHtml } from "../../../render/text/html";
import { normalizeTag } from "../../../render/text/inline-links";
import { sanitizeLine } from "../../core/responses/sanitize";
import type { Actor, ActorProfile } from "../../store/actors";
import type { Emoji, Poll, PostAttachment, PostContent } from "../../wire/posts";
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

const MAX_COUNT = { attachments: 20, tags: 100, options: 50, fields: 10 };
const MAX_LENGTH = { warning: 500, description: 1500, title: 300, bio: 10_000 };

/** Their `summary` is an abstract, where that of a note is a content warning. */
const TITLED_TYPES = ["Article", "Page", "Video", "Audio", "Image", "Event"];

export function isPost(object: JsonObject | undefined): boolean {
  return hasType(object, "Note", "Question", ...TITLED_TYPES);
}

function objectsIn(value: unknown, limit: number): JsonObject[] {
  return listOf(value)
    .slice(0, limit)
    .map(objectIn)
    .filter((it) => it !== undefined);
}

function webAddress(url: string | undefined): string | undefined {
  return url !== undefined && isWebAddress(url) ? url : undefined;
}

function pictureIn(value: unknown): string | undefined {
  return webAddress(urlIn(objectIn(value)?.url ?? value));
}

function wholeNumber(value: unknown): number | undefined {
  return Number.isSafeInteger(value) && (value as number) >= 0 ? (value as number) : undefined;
}

function timeIn(value: unknown): string | undefined {
  const time = typeof value === "string" ? parseTime(value.slice(0, 100)) : undefined;
  return time && toRfc3339(time.created);
}

function lineIn(object: JsonObject, name: string, length?: number): string | undefined {
  return sanitizeLine(textIn(object, name) ?? "", length) || undefined;
}

function unlessEmpty<T>(list: T[]): T[] | undefined {
  return list.length > 0 ? list : undefined;
}

function tagsOfType(object: JsonObject, type: string): JsonObject[] {
  return objectsIn(object.tag, MAX_COUNT.tags).filter((tag) => hasType(tag, type));
}

function emojisOf(object: JsonObject): Emoji[] | undefined {
  const emojis = tagsOfType(object, "Emoji").flatMap((tag) => {
    const [code, url] = [/^:?([\w+@.-]{1,100}):?$/.exec(textIn(tag, "name") ?? "")?.[1], pictureIn(tag.icon)];
    return code && url ? { code, url } : [];
  });
  return unlessEmpty(emojis);
}

function attachmentOf(object: JsonObject): PostAttachment[] {
  const url = webAddress(urlIn(object.url ?? object.href));
  const mediaType = /^[\w.+-]{1,50}\/[\w.+-]{1,50}/.exec(
    textIn(objectIn(object.url) ?? object, "mediaType") ?? "",
  )?.[0];
  const kind = (["image", "video", "audio"] as const).find(
    (it) => mediaType?.startsWith(`${it}/`) || String(object.type).toLowerCase() === it,
  );
  const description =
    lineIn(object, "name", MAX_LENGTH.description) ?? lineIn(object, "summary", MAX_LENGTH.description);
  const [width, height] = [wholeNumber(object.width), wholeNumber(object.height)];
  return url ? [{ kind: kind ?? "file", url, mediaType, description, width, height }] : [];
}

export function pollOf(post: JsonObject): Poll | undefined {
  const options = objectsIn(post.anyOf ?? post.oneOf, MAX_COUNT.options).map((option) => ({
    name: lineIn(option, "name", MAX_LENGTH.title) ?? "",
    votes: wholeNumber(objectIn(option.replies)?.totalItems) ?? 0,
  }));
  if (options.length === 0) return undefined;
  const endsAt = timeIn(post.closed) ?? timeIn(post.closed === true ? post.published : post.endTime);
  return {
    options,
    isMultiple: listOf(post.anyOf).length > 0,
    endsAt,
    voters: wholeNumber(post.votersCount),
  };
}

export function titleOf(post: JsonObject): string | undefined {
  return hasType(post, ...TITLED_TYPES) ? lineIn(post, "name", MAX_LENGTH.title) : undefined;
}

export function warningOf(post: JsonObject): string | undefined {
  if (hasType(post, ...TITLED_TYPES) && post.sensitive !== true) return undefined;
  return sanitizeLine(htmlToLine(textIn(post, "summary") ?? ""), MAX_LENGTH.warning) || undefined;
}

/** The post that it quotes, in any of the ways that servers have to say so. */
export function quotedBy(post: JsonObject): string | undefined {
  const link = tagsOfType(post, "Link").find((it) =>
    /activity\+json|activitystreams/.test(String(it.mediaType)),
  );
  return webAddress(idIn(post.quote ?? post._misskey_quote ?? post.quoteUri ?? post.quoteUrl) ?? urlIn(link));
}

/** An activity may be addressed more narrowly than its post. */
export function visibilityOf(post: JsonObject, author: Actor, activity: JsonObject = {}): Visibility {
  if (isPublic(post) && (isPublic(activity) || addresseesOf(activity).length === 0))
    return isPublic({ to: post.to }) ? "public" : "unlisted";
  const followers = [author.profile?.followers, `${author.account}/followers`];
  return addresseesOf(post).some((id) => followers.includes(id)) ? "followers" : "direct";
}

export function contentOf(post: JsonObject & { id: string }, visibility: Visibility): PostContent {
  const [title, summary] = [titleOf(post), warningOf(post)];
  const written = textIn(post, "content") ?? (summary ? undefined : textIn(post, "summary"));
  const { html, images } = cleanHtml(
    written ?? escapeHtml(title ? "" : (textIn(post, "name") ?? "")),
    post.id,
  );
  const attached = objectsIn(post.attachment, MAX_COUNT.attachments).flatMap(attachmentOf);
  const inline = images.filter(({ url }) => !attached.some((it) => it.url === url));
  const mentions = tagsOfType(post, "Mention").flatMap((tag) => {
    const account = webAddress(urlIn(tag));
    return account ? { account, handle: lineIn(tag, "name") ?? account } : [];
  });
  const tags = tagsOfType(post, "Hashtag").flatMap(
    (tag) => normalizeTag(lineIn(tag, "name")?.replace(/^#/, "") ?? "") ?? [],
  );
  return {
    ...{ visibility, html, title, summary },
    isSensitive: post.sensitive === true || undefined,
    language: canonicalLanguage(Object.keys(objectIn(post.contentMap) ?? {})[0]?.slice(0, 35) ?? ""),
    edited: timeIn(post.updated),
    attachments: unlessEmpty(
      [
        ...attached,
        ...inline.flatMap((it) => attachmentOf({ type: "Image", url: it.url, name: it.description })),
      ].slice(0, MAX_COUNT.attachments),
    ),
    emojis: emojisOf(post),
    mentions: unlessEmpty(mentions),
    tags: unlessEmpty(tags),
    poll: pollOf(post),
    quote: quotedBy(post),
  };
}

export function profileOf(actor: JsonObject, account: string): ActorProfile {
  const cleaned = (html = ""): string => html && cleanHtml(html.slice(0, MAX_LENGTH.bio), account).html;
  const fields = objectsIn(actor.attachment, MAX_COUNT.fields)
    .filter((it) => hasType(it, "PropertyValue"))
    .map((it) => ({ name: lineIn(it, "name") ?? "", value: cleaned(textIn(it, "value")) }));
  return {
    summary: cleaned(textIn(actor, "summary")) || undefined,
    avatar: pictureIn(actor.icon),
    header: pictureIn(actor.image),
    emojis: emojisOf(actor),
    fields: unlessEmpty(fields),
    isLocked: actor.manuallyApprovesFollowers === true || undefined,
    isBot: hasType(actor, "Service", "Application") || undefined,
    followers: onHostOf(account, idIn(actor.followers)),
    outbox: onHostOf(account, idIn(actor.outbox)),
  };
}
