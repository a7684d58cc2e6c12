// What `status-git post` and `edit` send to the service for a private post, and what they get back.
import type { Markup } from "../../model/status";
import type { PrivateVisibility, Visibility } from "../../model/visibility";
import type { UnsavedAttachment } from "../../model/write-status";
import type { PostAttachment } from "./posts";

/** An attachment whose bytes are in Base64. */
export interface EncodedAttachment extends Omit<UnsavedAttachment<string>, "versions"> {
  versions?: (Omit<NonNullable<UnsavedAttachment<string>["versions"]>[number], "content"> & {
    content: string;
  })[];
}

interface Words {
  text: string;
  markup: Markup;
  title?: string;
  summary?: string;
  language?: string;
}

export interface PrivatePostRequest extends Words {
  visibility: PrivateVisibility;
  replyTo?: string;
  attachments: EncodedAttachment[];
}

export interface PrivateEditRequest extends Partial<Words> {
  attach: EncodedAttachment[];
  detach?: readonly number[];
  descriptions: [index: number, description: string][];
  /** The `revision` that the edit was made from. */
  revision: string;
}

export interface ListedPrivatePost extends Words {
  /** A short identifier, which commands take in place of its address. */
  id: string;
  url: string;
  visibility: Visibility;
  created: string;
  edited?: string;
  /** The handles of those whom it names. */
  to: string[];
  replyTo?: string;
  attachments: PostAttachment[];
  revision: string;
}

/** What an answer is to. */
export interface ListedParent {
  address: string;
  visibility: Visibility;
}

export function encodeAttachment({
  content,
  versions,
  ...rest
}: UnsavedAttachment<Buffer>): EncodedAttachment {
  return {
    ...rest,
    content: content.toString("base64"),
    versions: versions?.map((it) => ({ ...it, content: Buffer.from(it.content).toString("base64") })),
  };
}

export function decodeAttachment({
  content,
  versions,
  ...rest
}: EncodedAttachment): UnsavedAttachment<Buffer> {
  return {
    ...rest,
    content: Buffer.from(content, "base64"),
    versions: versions?.map((it) => ({ ...it, content: Buffer.from(it.content, "base64") })),
  };
}

/** It is remembered after its deletion, so that deleting "last" twice deletes no status. */
export interface LastPrivatePost {
  url: string;
  /** When it was written, in milliseconds. */
  at: number;
}
