import { markupOf, typedText } from "../../../author/statuses/text";
import { mediaKind } from "../../../model/media";
import { referenceKey } from "../../../model/references";
import type { Markup, Status } from "../../../model/status";
import { isPrivate, VISIBILITIES } from "../../../model/visibility";
import { mediaOf } from "../../core/media";
import type { DescribedUploads } from "../../core/owning/described-uploads";
import type { NewPost, OwnPosts } from "../../core/owning/own-posts";
import type { Profile } from "../../core/owning/profile";
import type { Idempotency } from "../../core/posting";
import { OWNER_ID, type PostViews } from "../../core/reading/post-views";
import { invalid } from "../../http/http-error";
import { hashOf } from "../../shared/hash";
import type { LiveSite } from "../../site/live-site";
import type { Tables } from "../../store/store";
import { attachmentAddress } from "../micropub/source";
import { attachmentEntity } from "./attachment-entity";
import { numberFor } from "./ids";
import { OpenEdits } from "./open-edits";
import { pageAmong } from "./paging";
import { notFound, route, type Call, type Route } from "./route";
import { visibilityIn } from "./visibility";
import { describedUploads, editIn, languageIn, scheduledTimeIn, textIn, warningIn } from "./writing";

interface Needs {
  site: LiveSite;
  store: Tables<"settings">;
  ownPosts: OwnPosts;
  describedUploads: DescribedUploads;
  profile: Profile;
  views: PostViews;
}

const MARKUPS = new Map<string, Markup>([
  ["text/plain", "plain"],
  ["text/markdown", "markdown"],
]);

function newPostIn({ store, describedUploads: uploads }: Needs, call: Call): NewPost {
  const { given, entities } = call;
  const answered = given.text("in_reply_to_id") ? entities.post(given.text("in_reply_to_id")) : undefined;
  const parent = answered?.boosted ?? answered;
  // Unless the app says otherwise, an answer goes no further than its parent, or than the owner's posts usually do.
  const usual = [store.settings.get("usualVisibility"), parent?.visibility];
  const narrowest = VISIBILITIES.findLast((it) => usual.includes(it)) ?? "public";
  return {
    text: textIn(given, parent),
    markup: MARKUPS.get(given.text("content_type")) ?? entities.settings.markup ?? "plain",
    summary: warningIn(given) || undefined,
    language: languageIn(call) || undefined,
    visibility: visibilityIn(given, "visibility") ?? narrowest,
    replyTo: parent?.url,
    uploads: describedUploads(uploads, given, given.list("media_ids")),
    time: scheduledTimeIn(given),
  };
}

function idempotencyOf({ context, caller }: Call, post: NewPost): Idempotency | undefined {
  const key = context.req.header("Idempotency-Key");
  const fingerprint = hashOf(JSON.stringify(post));
  return key
    ? { keys: [hashOf(`mastodon ${caller?.name}\n`, key)], fingerprint, hasOwnKey: true }
    : undefined;
}

async function scheduledEntity({ site, views }: Needs, draft: Status): Promise<object> {
  const attachments = draft.attachments.map((it) => {
    const url = attachmentAddress(site, draft, it);
    return [
      String(numberFor(url)),
      { kind: mediaKind(it.mediaType), url, description: it.description },
    ] as const;
  });
  const parent = draft.replyTo && views.find(referenceKey(site.urls, draft.replyTo));
  return {
    id: String(numberFor(draft.identifier)),
    scheduled_at: new Date(draft.instant).toISOString(),
    params: {
      text: await typedText(draft, markupOf(draft)),
      ...{
        visibility: draft.visibility ?? "public",
        spoiler_text: draft.summary ?? "",
        sensitive: Boolean(draft.summary),
      },
      ...{ language: draft.language ?? null, in_reply_to_id: parent ? String(parent.id) : null },
      media_ids: attachments.map(([id]) => id),
      ...{ poll: null, scheduled_at: null, application_id: null, idempotency: null, with_rate_limit: false },
    },
    media_attachments: attachments.map((it) => attachmentEntity(...it)),
  };
}

async function create(needs: Needs, call: Call): Promise<object> {
  const post = newPostIn(needs, call);
  if (post.text === "" && post.uploads.length === 0)
    invalid("there is nothing to post. Give some text or a picture.");
  const created = await needs.ownPosts.create(post, idempotencyOf(call, post));
  return typeof created === "number"
    ? call.entities.status(call.entities.post(created))
    : scheduledEntity(needs, created);
}

/** The answer holds the text and new uploads of the attachments, from which an app can write the post anew. */
async function remove(needs: Needs, { id, given, entities }: Call): Promise<object> {
  const [{ ownPosts }, post] = [needs, entities.post(id)];
  const [entity, { text }] = [entities.status(post), await ownPosts.source(post)];
  const copies = given.flag("delete_media") ? [] : await ownPosts.copyAttachments(post);
  await ownPosts.delete(post);
  if (entities.own.pinned.includes(post.iri)) await needs.profile.setPinned(post.iri, false);
  // An app has no field for a title.
  return {
    ...entity,
    text: post.title ? `${post.title}\n\n${text}` : text,
    media_attachments: copies.map((it) => uploadEntity(needs, String(it))),
  };
}

async function pin({ profile }: Needs, { id, entities }: Call, isPinned: boolean): Promise<object> {
  const post = entities.post(id);
  if (post.author.id !== OWNER_ID || post.boosted || isPrivate(post.visibility))
    invalid("only your own public and unlisted statuses can be pinned.");
  await profile.setPinned(post.iri, isPinned);
  return { ...entities.status(post), pinned: isPinned };
}

function uploadEntity({ describedUploads: uploads }: Needs, id: string): object {
  return attachmentEntity(id, (/^\d{1,16}$/.test(id) && uploads.find(Number(id))) || notFound());
}

async function upload(needs: Needs, { given }: Call): Promise<object> {
  const file = given.file("file") ?? invalid("send the file as multipart data, in a part called file.");
  const media = { ...(await mediaOf(file)), description: given.text("description") || undefined };
  return uploadEntity(needs, String(needs.describedUploads.add(media)));
}

function statusRoutes(needs: Needs): Route[][] {
  const [{ ownPosts }, edits] = [needs, new OpenEdits()];
  return [
    route("POST /api/v1/statuses", "write:statuses", (call) => create(needs, call)),
    route("DELETE /api/v1/statuses/:id", "write:statuses", (call) => remove(needs, call)),
    route("PUT|PATCH /api/v1/statuses/:id", "write:statuses", async (call) => {
      const post = call.entities.post(call.id);
      edits.close(call, post);
      await ownPosts.edit(post, editIn(call, post, needs.describedUploads));
      return call.entities.status(call.entities.post(call.id));
    }),
    route("GET /api/v1/statuses/:id/source", "read:statuses", async (call) => {
      const post = call.entities.post(call.id);
      const { text, markup } = await ownPosts.source(post);
      edits.open(call, post);
      return { id: post.id, text, spoiler_text: post.summary ?? "", content_type: `text/${markup}` };
    }),
    route("POST /api/v1/statuses/:id/pin", "write:accounts", (call) => pin(needs, call, true)),
    route("POST /api/v1/statuses/:id/unpin", "write:accounts", (call) => pin(needs, call, false)),
  ];
}

function mediaRoutes(needs: Needs): Route[][] {
  return [
    ...["v1", "v2"].map((version) =>
      route(`POST /api/${version}/media`, "write:media", (call) => upload(needs, call)),
    ),
    route("GET /api/v1/media/:id", "write:media", ({ id }) => uploadEntity(needs, id)),
    route("PUT|PATCH /api/v1/media/:id", "write:media", ({ id, given }) => {
      const isThere = needs.describedUploads.find(Number(id));
      if (isThere && given.has("description"))
        needs.describedUploads.describe(Number(id), given.text("description"));
      return uploadEntity(needs, id);
    }),
  ];
}

function scheduleRoutes(needs: Needs): Route[][] {
  const { ownPosts } = needs;
  const draftOf = async ({ id }: Call): Promise<Status> =>
    (await ownPosts.scheduled()).find(({ identifier }) => String(numberFor(identifier)) === id) ?? notFound();
  return [
    route("GET /api/v1/scheduled_statuses", "read:statuses", async (call) => {
      const drafts = pageAmong(call, await ownPosts.scheduled(), ({ identifier }) => numberFor(identifier));
      // Their ids say nothing of their times, and apps show them in the order that they come.
      drafts.sort((a, b) => a.instant - b.instant);
      return Promise.all(drafts.map((it) => scheduledEntity(needs, it)));
    }),
    route("GET /api/v1/scheduled_statuses/:id", "read:statuses", async (call) =>
      scheduledEntity(needs, await draftOf(call)),
    ),
    route("PUT|PATCH /api/v1/scheduled_statuses/:id", "write:statuses", async (call) => {
      const time = scheduledTimeIn(call.given) ?? invalid("give scheduled_at.");
      return scheduledEntity(needs, await ownPosts.reschedule(await draftOf(call), time));
    }),
    route("DELETE /api/v1/scheduled_statuses/:id", "write:statuses", async (call) => {
      const draft = await draftOf(call);
      const ids = draft.attachments.map((it) => numberFor(attachmentAddress(needs.site, draft, it)));
      await ownPosts.cancel(draft, ids);
      return {};
    }),
  ];
}

export function postingRoutes(needs: Needs): Route[] {
  return [...statusRoutes(needs), ...mediaRoutes(needs), ...scheduleRoutes(needs)].flat();
}
