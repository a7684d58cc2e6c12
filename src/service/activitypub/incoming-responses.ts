import {
  Announce,
  isActor,
  Mention,
  PUBLIC_COLLECTION,
  type Create,
  type Like,
  type Object as ActivityObject,
  type Update,
} from "@fedify/vocab";
import { htmlToLine } from "../../foreign/html-to-markup";
import { escapeHtml } from "../../render/text/html";
import { responseKey } from "../responses/moderation";
import { strangersLine, strangersText, strangersTime } from "../core/responses/sanitize";
import type { Fediverse } from "./fediverse";
import { onHostOf } from "./remote";

const PUBLIC = [PUBLIC_COLLECTION.href, "as:Public"];
const LONGEST_WARNING = 500;

function addresseesOf({ toIds, ccIds }: ActivityObject): string[] {
  return [...toIds, ...ccIds].map(({ href }) => href);
}

function isPublic(object: ActivityObject): boolean {
  return addresseesOf(object).some((id) => PUBLIC.includes(id));
}

/** The IRI of the published status that an object's id or a permalink names. */
async function identifierAt(
  { service: { published, site }, ids }: Fediverse,
  id: URL | null,
): Promise<string | undefined> {
  if (!id?.href.startsWith(`${site.url}/`)) return undefined;
  return (await published.statusNamed(ids.parseNote(id.href)?.identifier ?? id.href))?.identifier;
}

async function mentionsUs({ ids }: Fediverse, post: ActivityObject): Promise<boolean> {
  if (addresseesOf(post).includes(ids.actor.href)) return true;
  for await (const tag of post.getTags({ suppressError: true }))
    if (tag instanceof Mention && tag.href?.href === ids.actor.href) return true;
  return false;
}

/** Nothing of a post is loaded or copied but its words. A picture is a link. */
async function textOf(post: ActivityObject): Promise<string> {
  let html = String(post.content ?? post.name ?? "");
  for await (const attachment of post.getAttachments({ crossOrigin: "trust", suppressError: true })) {
    if (!("url" in attachment) || !(attachment.url instanceof URL)) continue;
    html += `<p><a href="${escapeHtml(attachment.url.href)}">${escapeHtml(String(attachment.name || attachment.url.href))}</a></p>`;
  }
  return strangersText({ html });
}

export async function receivePost(
  fediverse: Fediverse,
  activity: Create | Update,
  actor: URL,
): Promise<void> {
  const { moderation } = fediverse.service;
  if (activity.objectId?.origin !== actor.origin) return;
  const post = await activity.getObject({ crossOrigin: "trust" });
  const source = onHostOf(actor, post?.id);
  if (!post || !source || isActor(post) || String(post.attributionIds) !== actor.href) return;
  const key = responseKey(source);
  if (((await moderation.find(key))?.author.account ?? actor.href) !== actor.href) return;

  // An answer to a published response belongs under the same status.
  const { replyTargetId } = post;
  const parent = replyTargetId && (await moderation.approved.get(responseKey(replyTargetId.href)));
  const status = (await identifierAt(fediverse, replyTargetId)) ?? parent?.status;
  if (status === undefined && !(await mentionsUs(fediverse, post))) return moderation.withdraw(key);
  const author = await fediverse.remote.person(actor.href);
  if (author.account !== actor.href) return;
  await moderation.receive(key, {
    kind: status === undefined ? "mention" : "reply",
    via: "activitypub",
    status: status ?? "",
    source,
    url: onHostOf(actor, post.url) ?? source,
    author,
    published: strangersTime(post.published?.toString({ smallestUnit: "second" })),
    text: await textOf(post),
    summary: strangersLine(htmlToLine(String(post.summary ?? "")), LONGEST_WARNING) || undefined,
    // An activity may be addressed more narrowly than its post.
    isPublic: isPublic(post) && (isPublic(activity) || addresseesOf(activity).length === 0),
    isOnlyForOwner: addresseesOf(post).every((id) => id === fediverse.ids.actor.href),
  });
}

export async function withdrawPost(
  { service: { moderation } }: Fediverse,
  id: URL | null,
  actor: URL,
): Promise<void> {
  const key = responseKey(id?.href ?? "");
  await moderation.refuseFor(Infinity, actor.href, id?.href ?? "");
  if ((await moderation.find(key))?.author.account === actor.href) await moderation.withdraw(key);
}

function kindOf(reaction: Like | Announce): "boost" | "like" {
  return reaction instanceof Announce ? "boost" : "like";
}

/** One actor likes or boosts a status once. */
export async function reactionKey(
  fediverse: Fediverse,
  reaction: Like | Announce,
  actor: URL,
): Promise<string | undefined> {
  const status =
    fediverse.ids.parseNote(reaction.objectId?.href ?? "")?.identifier ??
    (await identifierAt(fediverse, reaction.objectId));
  return status && responseKey(actor.href, kindOf(reaction), status);
}

export async function receiveReaction(
  fediverse: Fediverse,
  reaction: Like | Announce,
  actor: URL,
): Promise<void> {
  const [status, key] = [
    await identifierAt(fediverse, reaction.objectId),
    await reactionKey(fediverse, reaction, actor),
  ];
  if (!status || !key) return;
  const author = await fediverse.remote.person(actor.href);
  if (author.account !== actor.href) return;
  await fediverse.service.moderation.receive(key, {
    kind: kindOf(reaction),
    via: "activitypub",
    status,
    source: onHostOf(actor, reaction.id) ?? actor.href,
    url: author.url,
    author,
    published: strangersTime(reaction.published?.toString({ smallestUnit: "second" })),
    text: "",
    // A like has no audience, and every server shows it beside the post.
    isPublic: kindOf(reaction) === "like" || isPublic(reaction),
  });
}
