import { aliasOf } from "../../model/collection";
import { collectionRoute, routeIn } from "../../model/routes";
import type { Site } from "../../model/site";
import { NO_ATTACHMENTS, type Attachment, type Status } from "../../model/status";
import type { StatusNode } from "../../model/vocabulary";
import { atomEntry } from "../../render/feeds/atom";
import { captionOf, ownCaptionOf, type Caption } from "../../render/text/caption";
import type { ContentWriter } from "../../render/text/content";
import { hashtagsIn } from "../../render/text/inline-links";
import { statusNode } from "../../render/feeds/jsonld";
import type { StatusRecord } from "../../render/records";

/** Optional fields that most statuses lack. */
export interface OptionalFields extends Partial<
  Pick<Status, "attachments" | "movedFrom" | "edited" | "replyTo" | "visibility">
> {
  alias?: string;
  tags?: string[];
  /** Stored only for a status with no text to derive it from. */
  caption?: Caption;
}

/** What is kept of a status besides its JSON-LD and its Atom entry. */
export type StatusRow = [
  directory: string,
  id: string,
  identifier: string,
  instant: number,
  rare?: OptionalFields,
];

/** A range of a buffer. A long topic has tens of thousands, and creating a Buffer view for each would be slow. */
export interface Span {
  bytes: Buffer;
  start: number;
  end: number;
}

/** Text for a status that was just read from git, and bytes for one from the cache. */
export type Serialized = string | Span;

export function textOf(written: Serialized): string {
  return typeof written === "string" ? written : written.bytes.toString("utf8", written.start, written.end);
}

export function spanOf(written: Serialized): Span {
  if (typeof written !== "string") return written;
  const bytes = Buffer.from(written);
  return { bytes, start: 0, end: bytes.length };
}

/** Copies spans into one new buffer, so that they no longer keep the whole of a larger one in memory. */
export function copySpans(spans: readonly Span[]): Span[] {
  const bytes = Buffer.allocUnsafe(spans.reduce((sum, { start, end }) => sum + end - start, 0));
  let end = 0;
  return spans.map((span) => ({
    bytes,
    start: end,
    end: (end += span.bytes.copy(bytes, end, span.start, span.end)),
  }));
}

interface StatusParts {
  status: Status;
  node: StatusNode;
  json: string;
  ownCaption: Caption | undefined;
}

/** A status that has been serialised once. Other fields are derived from its JSON-LD when a page needs them. */
export class StoredStatus implements StatusRecord {
  readonly directory: string;
  readonly id: string;
  readonly identifier: string;
  readonly instant: number;
  readonly attachments: readonly Attachment[];
  readonly alias: string | undefined;
  private knownRoute: string | undefined;
  private knownNode: StatusNode | undefined;
  private knownCaption: Caption | undefined;

  constructor(
    readonly collection: string,
    readonly row: StatusRow,
    readonly json: Serialized,
    readonly atom: Serialized,
  ) {
    this.directory = row[0];
    this.id = row[1];
    this.identifier = row[2];
    this.instant = row[3];
    this.attachments = row[4]?.attachments ?? NO_ATTACHMENTS;
    this.alias = row[4]?.alias;
  }

  /** Runs each stage on all statuses before the next, which keeps its code in the CPU's cache. */
  static allOf(site: Site, statuses: readonly Status[], writeContent: ContentWriter): StoredStatus[] {
    return statuses
      .map((status) => ({ status, blocks: writeContent(status) }))
      .map(({ status, blocks }) => ({ status, node: statusNode(site, status, blocks) }))
      .map(({ status, node }) => ({ status, node, json: JSON.stringify(node) }))
      .map(({ status, node, json }) => ({ status, node, json, ownCaption: ownCaptionOf(node) }))
      .map((parts) => StoredStatus.of(site, parts));
  }

  private static of(site: Site, { status, node, json, ownCaption }: StatusParts): StoredStatus {
    const { directory, id, identifier, instant, attachments, movedFrom, edited, replyTo, visibility } =
      status;
    const alias = aliasOf(status);
    const caption = ownCaption ?? captionOf(site, node);
    const row: StatusRow = [directory, id, identifier, instant];
    const hashtags = hashtagsIn(node.content);
    const tags = hashtags.length > 0 ? [...new Set(hashtags.map(({ tag }) => tag))] : undefined;
    if (
      attachments.length > 0 ||
      alias ||
      movedFrom ||
      edited ||
      replyTo ||
      visibility ||
      tags ||
      !ownCaption
    ) {
      const rare = {
        alias,
        movedFrom,
        edited,
        replyTo,
        visibility,
        tags,
        caption: ownCaption ? undefined : caption,
      };
      row.push(attachments.length > 0 ? { attachments, ...rare } : rare);
    }
    // An unlisted status is in no feed.
    const entry = visibility ? "" : atomEntry(site, { node, caption, instant, attachments, edited });
    const stored = new StoredStatus(collectionRoute(status), row, json, entry);
    stored.knownNode = node;
    stored.knownCaption = caption;
    return stored;
  }

  /** Returns the same status, with its serialised forms held elsewhere. */
  movedTo(json: Span, atom: Span): StoredStatus {
    const moved = new StoredStatus(this.collection, this.row, json, atom);
    moved.knownNode = this.knownNode;
    moved.knownCaption = this.knownCaption;
    return moved;
  }

  get rare(): OptionalFields | undefined {
    return this.row[4];
  }

  get movedFrom(): string[] | undefined {
    return this.row[4]?.movedFrom;
  }

  get edited(): string | undefined {
    return this.row[4]?.edited;
  }

  get node(): StatusNode {
    return (this.knownNode ??= JSON.parse(textOf(this.json)) as StatusNode);
  }

  /** `node`, if that needs no parsing. */
  get readyNode(): StatusNode | undefined {
    return this.knownNode;
  }

  get atomEntry(): string {
    return textOf(this.atom);
  }

  get caption(): Caption {
    return (this.knownCaption ??= this.row[4]?.caption ?? ownCaptionOf(this.node)) as Caption;
  }

  get label(): string {
    return this.caption.label;
  }

  get route(): string {
    return (this.knownRoute ??= routeIn(this.collection, this.id));
  }
}
