import { isStrictIri, toUri } from "../../model/links";
import { replyAddress } from "../../model/routes";
import type { Site } from "../../model/site";
import type { Author } from "../../model/status";
import { latestOf } from "../../model/time";
import type { AttachmentNode, StatusNode } from "../../model/vocabulary";
import { say } from "../../model/words";
import { escapeHtml, escapeText } from "../text/html";
import { paragraphsOf } from "../text/markup";
import { previewOf } from "../pictures";
import type { StatusRecord } from "../records";

/** What a feed needs of a status. */
export interface Post extends Pick<StatusRecord, "node" | "caption" | "instant" | "edited"> {
  attachments: readonly { size: number }[];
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

/** Returns when the newest post was written, or any later edit was made. */
export function lastChangeOf(newestFirst: readonly Post[]): string | undefined {
  return latestOf([newestFirst[0]?.node.created, ...newestFirst.map(({ edited }) => edited)]);
}

function withAsciiUrl({ name, url }: Author): Author {
  return { name, url: url && toUri(url) };
}

export function feedAuthor(site: Site): Author {
  return withAsciiUrl(site.author ?? { name: site.title });
}

function attachmentHtml(site: Site, attachment: AttachmentNode): string {
  const { "@type": type, url, description } = attachment;
  if (type !== "Image")
    return `<p><a href="${escapeHtml(url)}">${escapeText(description ?? say(site, type === "Audio" ? "audio" : "video"))}</a></p>`;
  const { url: shown, width, height } = previewOf(attachment);
  const size = width && height ? ` width="${width}" height="${height}"` : "";
  const image = `<img src="${escapeHtml(shown)}" alt="${escapeHtml(description ?? "")}"${size}/>`;
  return `<p>${shown === url ? image : `<a href="${escapeHtml(url)}">${image}</a>`}</p>`;
}

function entryHtml(site: Site, { content, attachment = [], inReplyTo, summary }: StatusNode): string {
  const reply = inReplyTo
    ? `<p>${escapeText(say(site, "inReplyTo"))} <a href="${escapeHtml(toUri(replyAddress(site.url, inReplyTo)))}">${escapeText(inReplyTo)}</a></p>`
    : "";
  const body = paragraphsOf(content) + attachment.map((it) => attachmentHtml(site, it)).join("");
  return reply + (summary ? `<details><summary>${escapeText(summary)}</summary>${body}</details>` : body);
}

export function feedEntry(site: Site, post: Post): FeedEntry {
  const { node, attachments } = post;
  return {
    post,
    id: isStrictIri(node.identifier) ? node.identifier : node["@id"],
    author: node.creator
      ? withAsciiUrl({ name: node.creator.name, url: node.creator["@id"] })
      : feedAuthor(site),
    html: entryHtml(site, node),
    enclosures: node.attachment?.map((it, index) => ({ ...it, size: attachments[index]?.size ?? 0 })) ?? [],
  };
}
