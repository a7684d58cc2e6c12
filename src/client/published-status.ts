import { htmlToMarkup } from "../foreign/html-to-markup";
import { withoutTerminalEscapes } from "../model/decode";
import { idOf, type Graph, type Node } from "./graph";
import type { PublishedStatus } from "./interface";

export function publishedStatus(graph: Graph, node: Node): PublishedStatus {
  const [creator] = graph.all(node, "creator");
  const name = graph.text(creator, "name") ?? graph.text(node, "creator");
  const content = graph.text(node, "content") ?? "";
  return {
    url: idOf(node),
    identifier: graph.text(node, "identifier"),
    created: graph.text(node, "created"),
    title: graph.text(node, "title"),
    topic: graph.text(node, "subject"),
    author: name === undefined ? undefined : { name, url: idOf(creator) },
    summary: graph.text(node, "summary"),
    replyTo: graph.text(node, "inReplyTo"),
    text: htmlToMarkup(withoutTerminalEscapes(content), idOf(node)),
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
