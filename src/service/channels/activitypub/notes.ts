import { isWebAddress } from "../../../model/links";
import { extensionOf, MEDIA_TYPES } from "../../../model/media";
import { MAX_SHOWN_ATTACHMENTS } from "../../../model/account";
import { tagRoute } from "../../../model/routes";
import { toRfc3339 } from "../../../model/time";
import type { AttachmentNode, StatusNode } from "../../../model/vocabulary";
import { escapeHtml } from "../../../render/text/html";
import { paragraphsOf } from "../../../render/text/markup";
import { previewOf } from "../../../render/pictures";
import type { PublishedSite } from "../../site/published-site";
import type { AnnouncementStore } from "../../store/announcements";
import type { Ids } from "./ids";
import { PUBLIC, type JsonObject } from "./json";
import { CHANNEL_NAME, NEVER_SENT, type NoteState } from "./note-state";
import { noteWords } from "./note-words";

/** Mastodon refuses a larger picture. */
const MAX_PIXELS = 7680 * 4320;

function inUtc(time: string): string {
  return new Date(toRfc3339(time)).toISOString().replace(".000Z", "Z");
}

function linkTo(url: string): string {
  return `<a href="${escapeHtml(url)}">${escapeHtml(url)}</a>`;
}

function documentOf(attachment: AttachmentNode): JsonObject {
  const preview = previewOf(attachment);
  const isTooLarge = (preview.width ?? 0) * (preview.height ?? 0) > MAX_PIXELS;
  const { url, width, height } = (isTooLarge && attachment.preview?.[0]) || preview;
  const mediaType = MEDIA_TYPES.get(extensionOf(url)) ?? attachment.mediaType;
  return { type: "Document", url: new URL(url).href, mediaType, name: attachment.description, width, height };
}

/** Statuses as ActivityPub has them. Everything here is public or unlisted. */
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

  /** Its permalink when it was sent, if it was. Earlier releases stored only the one that was last announced. */
  sentFrom(identifier: string): string | undefined {
    const { sentFrom, audience } = this.stateOf(identifier);
    return sentFrom ?? (audience && this.announcements.get(identifier)?.page?.url);
  }

  /** The id by which followers know it, so that a reply joins the thread that they have. */
  idOf(identifier: string): string {
    return this.ids.of(this.sentFrom(identifier)).note({ ...this.stateOf(identifier), identifier });
  }

  async note(
    node: StatusNode,
    state = this.stateOf(node.identifier),
    ids = this.ids,
  ): Promise<JsonObject & { id: string }> {
    const { addressees = [], answered } = state.audience ?? {};
    const { identifier, title, summary, inReplyTo = "", attachment } = node;
    const own = inReplyTo ? (await this.published.statusNamed(inReplyTo))?.identifier : undefined;
    const parent = own ? this.idOf(own) : answered?.id;
    const url = new URL(node["@id"]).href;
    // A page that is no post of the fediverse can only be linked.
    const linksParent = (!parent || (state.isUnthreaded && !own)) && isWebAddress(inReplyTo);
    const updated = state.updated ?? (state.audience ? undefined : node.updated);
    const [first, second] =
      node.visibility === "unlisted" ? [ids.followers, PUBLIC] : [PUBLIC, ids.followers];
    const replaced = this.published.account()?.replaced ?? [];
    return {
      id: ids.note({ ...state, identifier }),
      type: "Note",
      url,
      attributedTo: ids.actor,
      to: [first],
      cc: [second, ...addressees.map(({ id }) => id)],
      published: inUtc(node.created),
      updated: updated && inUtc(updated),
      inReplyTo: parent,
      ...noteWords({
        ...{ html: paragraphsOf(node.content), title, summary, addressees },
        language: /^<article [^>]*lang="([^"]+)"/.exec(node.content)?.[1] ?? "en",
        addressOfTag: (tag) => this.ids.siteUrl + tagRoute({ replaced }, tag),
        before: linksParent ? `<p>RE: ${linkTo(inReplyTo)}</p>` : "",
        after: (attachment?.length ?? 0) > MAX_SHOWN_ATTACHMENTS ? `<p>${linkTo(url)}</p>` : "",
      }),
      attachment: attachment?.map(documentOf),
      interactionPolicy: { canQuote: { automaticApproval: [PUBLIC] } },
    };
  }

  async creation(node: StatusNode, state?: NoteState, ids = this.ids): Promise<JsonObject> {
    const object = await this.note(node, state, ids);
    const { id, to, cc, published } = object;
    return { id: `${id}#create`, type: "Create", actor: ids.actor, to, cc, published, object };
  }

  async update(node: StatusNode, state: NoteState, ids = this.ids): Promise<JsonObject> {
    const object = await this.note(node, state, ids);
    const { id, to, cc, updated: published } = object;
    return {
      id: this.ids.newActivity("update", id),
      type: "Update",
      actor: ids.actor,
      to,
      cc,
      published,
      object,
    };
  }

  deletion(identifier: string, { returns }: NoteState, ids = this.ids): JsonObject {
    const id = ids.note({ identifier, returns });
    return {
      id: `${id}#delete`,
      type: "Delete",
      actor: ids.actor,
      to: [PUBLIC],
      object: { id, type: "Tombstone" },
    };
  }
}
