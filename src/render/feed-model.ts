import { isStrictIri } from "../model/links";
import type { Site } from "../model/site";
import type { Author, Status } from "../model/status";
import type { AttachmentNode, StatusNode } from "../model/vocabulary";
import { captionOf, type Caption } from "./caption";
import { escapeHtml, escapeText } from "./html";
import { statusNode } from "./jsonld";
import { paragraphsOf } from "./markup";

/** A status with what every format derives from it. */
export interface Post {
  status: Status;
  node: StatusNode;
  /** The node, as it is written. */
  json: string;
  caption: Caption;
}

export interface Enclosure extends AttachmentNode {
  size: number;
}

/** One entry, for all three feed formats. */
export interface FeedEntry {
  post: Post;
  id: string;
  author: Author;
  /** Safe in CDATA: every `>` of the author's is escaped, so `]]>` cannot occur. */
  html: string;
  enclosures: Enclosure[];
}

export function postOf(site: Site, status: Status): Post {
  const node = statusNode(site, status);
  return { status, node, json: JSON.stringify(node), caption: captionOf(node) };
}

export function feedAuthor(site: Site): Author {
  return site.author ?? { name: site.title };
}

function attachmentHtml({ "@type": type, url, description, width, height }: AttachmentNode): string {
  if (type !== "Image") return `<p><a href="${escapeHtml(url)}">${escapeText(description ?? type)}</a></p>`;
  const size = width && height ? ` width="${width}" height="${height}"` : "";
  return `<p><img src="${escapeHtml(url)}" alt="${escapeHtml(description ?? "")}"${size}/></p>`;
}

function entryHtml({ content, attachment = [], inReplyTo, summary }: StatusNode): string {
  const reply = inReplyTo
    ? `<p>In reply to <a href="${escapeHtml(inReplyTo)}">${escapeText(inReplyTo)}</a></p>`
    : "";
  const body = paragraphsOf(content) + attachment.map(attachmentHtml).join("");
  return reply + (summary ? `<details><summary>${escapeText(summary)}</summary>${body}</details>` : body);
}

export function feedEntry(site: Site, post: Post): FeedEntry {
  const { status, node } = post;
  return {
    post,
    id: isStrictIri(status.identifier) ? status.identifier : node["@id"],
    author: status.author ?? feedAuthor(site),
    html: entryHtml(node),
    enclosures:
      node.attachment?.map((it, index) => ({ ...it, size: status.attachments[index]?.size ?? 0 })) ?? [],
  };
}
