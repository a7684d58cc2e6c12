import { randomUUID } from "node:crypto";
import {
  Create,
  Delete,
  Document,
  LanguageString,
  Mention,
  Note,
  PUBLIC_COLLECTION,
  Tombstone,
  Update,
} from "@fedify/vocab";
import { Temporal } from "temporal-polyfill";
import { isWebAddress } from "../../model/links";
import { extensionOf, MEDIA_TYPES } from "../../model/media";
import { toRfc3339 } from "../../model/time";
import type { AttachmentNode, StatusNode } from "../../model/vocabulary";
import { escapeHtml } from "../../render/text/html";
import { paragraphsOf } from "../../render/text/markup";
import { previewOf } from "../../render/pictures";
import { neverTold, type Told } from "../announcing/ledger";
import type { Service } from "../service";
import type { Ids } from "../channels/activitypub/ids";
import { withMentionsLinked } from "../channels/activitypub/mentions";

function instantOf(time: string): Temporal.Instant {
  return Temporal.Instant.fromEpochMilliseconds(Date.parse(toRfc3339(time)));
}

function documentOf(attachment: AttachmentNode): Document {
  const { url, width, height } = previewOf(attachment);
  const mediaType = MEDIA_TYPES.get(extensionOf(url)) ?? attachment.mediaType;
  return new Document({ url: new URL(url), mediaType, name: attachment.description, width, height });
}

/** Statuses as ActivityPub has them. Everything here is public. */
export class Activities {
  constructor(
    private readonly service: Service,
    private readonly ids: Ids,
  ) {}

  toldOf(identifier: string): Told {
    return this.service.ledger.of(identifier) ?? neverTold(identifier);
  }

  /** A new id each time, for what can happen more than once. */
  newId(kind: string, of = this.ids.actor): URL {
    return new URL(`#${kind}-${randomUUID()}`, of);
  }

  async note(node: StatusNode, told = this.toldOf(node.identifier)): Promise<Note> {
    const { addressees = [], answered } = told.audience ?? {};
    const { title, inReplyTo = "" } = node;
    const own = inReplyTo ? await this.service.published.statusNamed(inReplyTo) : undefined;
    const replyTarget = own ? this.ids.note(this.toldOf(own.identifier)) : answered && new URL(answered.id);
    const html = [
      title ? `<p><strong>${escapeHtml(title)}</strong></p>` : "",
      // A page that is no post of the fediverse can only be linked.
      (!replyTarget || (told.isUnthreaded && !own)) && isWebAddress(inReplyTo)
        ? `<p>RE: <a href="${escapeHtml(inReplyTo)}">${escapeHtml(inReplyTo)}</a></p>`
        : "",
      withMentionsLinked(paragraphsOf(node.content), addressees),
    ].join("");
    const language = /^<article [^>]*lang="([^"]+)"/.exec(node.content)?.[1] ?? "en";
    const updated = told.updated ?? (told.audience ? undefined : node.updated);
    return new Note({
      id: this.ids.note(told),
      url: new URL(node["@id"]),
      attribution: this.ids.actor,
      to: PUBLIC_COLLECTION,
      ccs: [this.ids.followers, ...addressees.map(({ id }) => new URL(id))],
      published: instantOf(node.created),
      updated: updated ? instantOf(updated) : undefined,
      // Mastodon reads this as text and others as HTML, so a word joiner keeps a tag from opening.
      summary: node.summary?.replace(/<(?=[a-z/!?])/gi, "<\u2060"),
      sensitive: node.summary !== undefined,
      contents: [html, new LanguageString(html, language)],
      replyTarget,
      tags: addressees.map(({ id, name }) => new Mention({ href: new URL(id), name })),
      attachments: node.attachment?.map(documentOf),
    });
  }

  async creation(node: StatusNode, told?: Told): Promise<Create> {
    const object = await this.note(node, told);
    const { id, toIds: tos, ccIds: ccs, published } = object;
    return new Create({
      id: new URL("#create", id ?? ""),
      actor: this.ids.actor,
      object,
      tos,
      ccs,
      published,
    });
  }

  async update(node: StatusNode, told: Told): Promise<Update> {
    const object = await this.note(node, told);
    const { toIds: tos, ccIds: ccs, updated: published } = object;
    return new Update({
      id: this.newId("update", this.ids.note(told)),
      actor: this.ids.actor,
      object,
      tos,
      ccs,
      published,
    });
  }

  deletion(told: Told): Delete {
    const id = this.ids.note(told);
    return new Delete({
      id: new URL("#delete", id),
      actor: this.ids.actor,
      to: PUBLIC_COLLECTION,
      object: new Tombstone({ id }),
    });
  }
}
