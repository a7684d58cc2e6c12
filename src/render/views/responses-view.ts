import type { StrangerResponse } from "../../model/response";
import { parseTime, toRfc3339 } from "../../model/time";
import { say, type Wording, type WordName } from "../../model/words";
import type { Addresses } from "../addresses";
import type { ThreadLinks } from "../records";
import type { DateWords } from "../text/dates";
import { withDirections } from "../text/direction";
import { withoutEmojiCodes } from "../text/emoji-codes";
import { Html } from "../text/html";
import { textToHtml, toArticle } from "../text/markup";
import { entryView } from "./entry-view";
import type {
  ConversationPart,
  EntryVariables,
  ReactionVariables,
  ResponsesVariables,
  ResponseVariables,
} from "./variables";

/** How many names a line of likes, boosts or mentions shows unfolded. */
const NAMED = 3;

function nameOf({ author }: StrangerResponse): string {
  return withoutEmojiCodes(author.name) || author.handle;
}

/** Names a reader. The handle is included, because a name can be faked. */
export function readerLabel(response: StrangerResponse): string {
  const [name, { handle }] = [nameOf(response), response.author];
  return name === handle ? handle : `${name} (\u2068${handle}\u2069)`;
}

function responseView(dates: DateWords, response: StrangerResponse): ResponseVariables {
  const { url, author, published, text, summary } = response;
  const created = parseTime(published)?.created ?? "";
  return {
    url,
    author: { name: nameOf(response), handle: author.handle, url: author.url },
    datetime: toRfc3339(created),
    date: dates.day(created),
    content: new Html(withDirections(textToHtml(text, "stranger"))),
    summary,
  };
}

/** A reader's reply in the shape of an entry, so that an owner's `thread-entry` template can draw it too. */
export function readerEntry(
  addresses: Addresses,
  dates: DateWords,
  reply: StrangerResponse,
  marks: ThreadLinks,
): EntryVariables {
  const response = responseView(dates, reply);
  const node = {
    "@id": reply.url,
    "@type": "MicroblogPost",
    identifier: reply.source,
    created: response.datetime,
    creator: { "@id": reply.author.url, name: readerLabel(reply) },
    summary: reply.summary,
    content: toArticle("", ""),
  } as const;
  return { ...entryView(addresses, dates, node, marks, reply.url), content: response.content, response };
}

function reactionView(wording: Wording, word: WordName, all: ResponseVariables[]): ReactionVariables[] {
  // One more name takes no more room than the offer to show it.
  const named = all.length > NAMED + 1 ? NAMED : all.length;
  const listed = all.map(({ url, author }, index) => ({
    author,
    href: word === "mentionCount" ? url : (author.url ?? url),
    isFirst: index === 0 || index === named,
  }));
  const line = {
    countText: say(wording, word, { count: all.length }),
    named: listed.slice(0, named),
    others: listed.slice(named),
    othersText: say(wording, "moreNames", { count: all.length - named }),
  };
  return all.length > 0 ? [line] : [];
}

export function responsesView(
  wording: Wording,
  dates: DateWords,
  all: readonly StrangerResponse[],
  conversation: ConversationPart[],
): ResponsesVariables {
  const ofKind = (wanted: StrangerResponse["kind"]): ResponseVariables[] =>
    all.filter(({ kind }) => kind === wanted).map((response) => responseView(dates, response));
  const [likes, boosts, mentions] = [ofKind("like"), ofKind("boost"), ofKind("mention")];
  return {
    replies: ofKind("reply"),
    likes,
    boosts,
    mentions,
    conversation,
    reactions: [
      ...reactionView(wording, "likeCount", likes),
      ...reactionView(wording, "boostCount", boosts),
      ...reactionView(wording, "mentionCount", mentions),
    ],
  };
}
