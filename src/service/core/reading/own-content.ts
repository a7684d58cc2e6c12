import { mediaKind } from "../../../model/media";
import type { StatusNode } from "../../../model/vocabulary";
import { hashtagsIn } from "../../../render/text/inline-links";
import { paragraphsOf } from "../../../render/text/markup";
import type { PostContent } from "../../wire/posts";

/** What a published status says, in the shape that every post has. */
export function contentOfStatus(node: StatusNode): PostContent {
  return {
    visibility: node.visibility ?? "public",
    html: paragraphsOf(node.content),
    title: node.title,
    summary: node.summary,
    isSensitive: node.summary !== undefined,
    language: /^<article [^>]*lang="([^"]+)"/.exec(node.content)?.[1],
    edited: node.updated,
    attachments: node.attachment?.map(({ url, mediaType, description, width, height }) => {
      return { kind: mediaKind(mediaType), url, mediaType, description, width, height };
    }),
    tags: [...new Set(hashtagsIn(node.content).map(({ tag }) => tag))],
  };
}
