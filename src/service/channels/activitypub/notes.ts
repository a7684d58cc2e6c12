import { isWebAddress } from "../../../model/links";
import { extensionOf, MEDIA_TYPES } from "../../../model/media";
import { toRfc3339 } from "../../../model/time";
import type { AttachmentNode, StatusNode } from "../../../model/vocabulary";
import { escapeHtml } from "../../../render/text/html";
import { paragraphsOf } from "../../../render/text/markup";
import { withTablesAsLines } from "../../../render/text/table-lines";
import { previewOf } from "../../../render/pictures";
import type { PublishedSite } from "../../site/published-site";
import type { AnnouncementStore } from "../../store/announcements";
import type { Ids } from "./ids";
import { PUBLIC, type JsonObject } from "./json";
import { withMentionsLinked } from "./mentions";
import { CHANNEL_NAME, NEVER_SENT, type NoteState } from "./note-state";

/** Mastodon refuses a larger picture. */
const MAX_PIXELS = 7680 * 4320;

function inUtc(time: string): string {
  return new Date(toRfc3339(time)).toISOString().replace(".000Z", "Z");
}

function documentOf(attachment: AttachmentNode): JsonObject {
  const preview = previewOf(attachment);
  const isTooLarge = (preview.width ?? 0) * (preview.height ?? 0) > MAX_PIXELS;
  const { url, width, height } = (isTooLarge && attachment.preview?.[0]) || preview;
  const mediaType = MEDIA_TYPES.get(extensionOf(url)) ?? attachment.mediaType;
  return { type: "Document", url: new URL(url).href, mediaType, name: attachment.description, width, height };
}

/** Statuses as ActivityPub has them. Everything here is public. */
export class Notes {
  constructor(
    private readonly ids: Ids,
    private readonly published: PublishedSite,
    private readonly announcements: AnnouncementStore,
  ) {}

  stateOf(identifier: string): NoteState {
    return (
      (this.announcements.get(identifier)?.channels[CHANNEL_NAME] as NoteState | undefined) ?? NEVER_SENT
    );
  }

  async note(node: StatusNode, state = this.stateOf(node.identifier)): Promise<JsonObject & { id: string }> {
    const { addressees = [], answered } = state.audience ?? {};
    const { identifier, title, inReplyTo = "" } = node;
    const own = inReplyTo ? (await this.published.statusNamed(inReplyTo))?.identifier : undefined;
    const parent = own ? this.ids.note({ ...this.stateOf(own), identifier: own }) : answered?.id;
    const content = [
      title ? `<p><strong>${escapeHtml(title)}</strong></p>` : "",
      // A page that is no post of the fediverse can only be linked.
      (!parent || (state.isUnthreaded && !own)) && isWebAddress(inReplyTo)
        ? `<p>RE: <a href="${escapeHtml(inReplyTo)}">${escapeHtml(inReplyTo)}</a></p>`
        : "",
      // Mastodon removes the tags of a table, which would run its cells together.
      withMentionsLinked(withTablesAsLines(paragraphsOf(node.content)), addressees),
    ].join("");
    const language = /^<article [^>]*lang="([^"]+)"/.exec(node.content)?.[1] ?? "en";
    const updated = state.updated ?? (state.audience ? undefined : node.updated);
    return {
      id: this.ids.note({ ...state, identifier }),
      type: "Note",
      url: new URL(node["@id"]).href,
      attributedTo: this.ids.actor,
      to: [PUBLIC],
      cc: [this.ids.followers, ...addressees.map(({ id }) => id)],
      published: inUtc(node.created),
      updated: updated && inUtc(updated),
      // Mastodon reads this as text and others as HTML, so a word joiner keeps a tag from opening.
      summary: node.summary?.replace(/<(?=[a-z/!?])/gi, "<\u2060"),
      sensitive: node.summary !== undefined,
      content,
      contentMap: { [language]: content },
      inReplyTo: parent,
      tag:
        addressees.length > 0
          ? addressees.map(({ id, name }) => ({ type: "Mention", href: id, name }))
          : undefined,
      attachment: node.attachment?.map(documentOf),
    };
  }

  async creation(node: StatusNode, state?: NoteState): Promise<JsonObject> {
    const object = await this.note(node, state);
    const { id, to, cc, published } = object;
    return { id: `${id}#create`, type: "Create", actor: this.ids.actor, to, cc, published, object };
  }

  async update(node: StatusNode, state: NoteState): Promise<JsonObject> {
    const object = await this.note(node, state);
    const { id, to, cc, updated: published } = object;
    return {
      id: this.ids.newActivity("update", id),
      type: "Update",
      actor: this.ids.actor,
      to,
      cc,
      published,
      object,
    };
  }

  deletion(identifier: string, { returns }: NoteState): JsonObject {
    const id = this.ids.note({ identifier, returns });
    return {
      id: `${id}#delete`,
      type: "Delete",
      actor: this.ids.actor,
      to: [PUBLIC],
      object: { id, type: "Tombstone" },
    };
  }
}
