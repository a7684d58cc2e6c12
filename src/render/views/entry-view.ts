import { replyAddress, topicRoute } from "../../model/routes";
import { toRfc3339 } from "../../model/time";
import type { CreatorNode, StatusNode } from "../../model/vocabulary";
import type { Addresses } from "../addresses";
import { attachmentViews, hasGrid } from "./attachment-view";
import type { DateWords } from "../text/dates";
import { directionOf } from "../text/direction";
import { Html } from "../text/html";
import { withInlineLinks } from "../text/inline-links";
import { paragraphsOf } from "../text/markup";
import { withProseCells } from "../text/prose-cells";
import { isReaderReply, type ThreadLinks } from "../records";
import type { EntryVariables, Person } from "./variables";

export function authorView(creator: CreatorNode | undefined): Person | undefined {
  return creator && { name: creator.name, url: creator["@id"] };
}

export function entryView(
  addresses: Addresses,
  dates: DateWords,
  node: StatusNode,
  marks?: ThreadLinks,
  href = addresses.page(addresses.routeOf(node["@id"])),
): EntryVariables {
  const datetime = toRfc3339(node.created);
  const replyHref = node.inReplyTo && replyAddress(addresses.basePath, node.inReplyTo);
  // The pages of its tags and its topic do not show an unlisted status, and may not exist.
  const isUnlisted = node.visibility === "unlisted";
  return {
    href,
    url: node["@id"],
    identifier: node.identifier,
    title: node.title,
    content: new Html(
      withInlineLinks(withProseCells(paragraphsOf(node.content)), (tag) =>
        isUnlisted ? undefined : addresses.tag(tag),
      ),
    ),
    language: node.language,
    titleDirection: directionOf(node.title),
    summaryDirection: directionOf(node.summary),
    datetime,
    date: dates.day(node.created),
    time: dates.time(node.created),
    zone: /(?:Z|00:00)$/.test(datetime) ? "UTC" : `UTC${dates.digits(datetime.slice(-6))}`,
    edited: node.updated
      ? { datetime: toRfc3339(node.updated), date: dates.day(node.updated), time: dates.time(node.updated) }
      : undefined,
    author: authorView(node.creator),
    topic:
      node.subject && !isUnlisted
        ? { name: node.subject, href: addresses.page(topicRoute(node.subject)) }
        : undefined,
    summary: node.summary,
    replyTo: node.inReplyTo,
    replyHref,
    previous: marks?.previous && {
      name: marks.previous.label,
      // The link to a reader's reply leads to the original, as the receiver of a Webmention looks for it.
      href: isReaderReply(marks.previous.route) ? (replyHref ?? "") : addresses.page(marks.previous.route),
    },
    isUnderPrevious: false,
    isParentMissing: marks?.isParentMissing ?? false,
    isUnlisted,
    continued: marks?.next && addresses.page(marks.next),
    start: marks?.start && addresses.page(marks.start),
    response: undefined,
    attachments: node.attachment && attachmentViews(addresses, node.attachment),
    hasGrid: node.attachment !== undefined && hasGrid(node.attachment),
  };
}
