import { type Block, type Inline } from "../foreign/blocks";
import { parseHtml } from "../foreign/html";
import { htmlToBlocks } from "../foreign/html-to-blocks";
import { nodesToMarkup } from "../foreign/html-to-markup";
import { blocksToMarkdown } from "../foreign/markdown-blocks";
import { wouldBeMisparsed } from "../foreign/needs-markdown";
import { withoutTerminalEscapes } from "../model/decode";
import { idOf, type Graph, type Node } from "./graph";
import type { PublishedStatus } from "./interface";

function isPlainInline(inline: Inline): boolean {
  if (inline.kind === "code" || inline.marks.length > 0) return false;
  return (
    inline.kind !== "link" ||
    (!inline.title &&
      inline.label.every((it) => isPlainInline(it) && !/"/.test(it.text.replace(`<${inline.url}>`, ""))))
  );
}

function isPlain(block: Block): boolean {
  return block.kind === "paragraph" && block.inlines.every(isPlainInline) && !wouldBeMisparsed(block.inlines);
}

/** Converts published HTML back to text: plain markup if that can express it, else Markdown. */
export function textOfContent(content: string, base?: string): Pick<PublishedStatus, "text" | "markup"> {
  const nodes = parseHtml(withoutTerminalEscapes(content));
  const blocks = htmlToBlocks(nodes, base);
  return blocks.every(isPlain)
    ? { text: nodesToMarkup(nodes, base) }
    : { text: blocksToMarkdown(blocks), markup: "markdown" };
}

export function publishedStatus(graph: Graph, node: Node): PublishedStatus {
  const [creator] = graph.all(node, "creator");
  const name = graph.text(creator, "name") ?? graph.text(node, "creator");
  const content = graph.text(node, "content") ?? "";
  return {
    url: idOf(node),
    identifier: graph.text(node, "identifier"),
    created: graph.text(node, "created"),
    edited: graph.text(node, "updated"),
    title: graph.text(node, "title"),
    topic: graph.text(node, "subject"),
    author: name === undefined ? undefined : { name, url: idOf(creator) },
    language: graph.text(node, "language"),
    summary: graph.text(node, "summary"),
    replyTo: graph.text(node, "inReplyTo"),
    ...textOfContent(content, idOf(node)),
    content,
    attachments: graph.all(node, "attachment").flatMap((attachment) => {
      const url = graph.text(attachment, "url") ?? idOf(attachment);
      const [mediaType, description] = [
        graph.text(attachment, "mediaType"),
        graph.text(attachment, "description"),
      ];
      return url ? [{ url, mediaType, description }] : [];
    }),
  };
}
