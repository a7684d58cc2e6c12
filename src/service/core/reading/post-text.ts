import { htmlToMarkup } from "../../../foreign/html-to-markup";
import { counted } from "../../../model/count";
import { LINK_MARKUP } from "../../../model/links";
import type { Poll, PostContent } from "../../wire/posts";

/** Status markup as plain text, in which each link shows where it leads. */
export function withAddressesShown(markup: string): string {
  return markup.replace(LINK_MARKUP, (_, href: string, label?: string) =>
    label && label !== href ? `${label} (${href})` : href,
  );
}

/** A mention's or a tag's address would only repeat its label. */
export function wordsOf({ html }: PostContent): string {
  return withAddressesShown(
    htmlToMarkup(html).replace(LINK_MARKUP, (link, _, label: string = "") =>
      /^[@#]\S+$/.test(label) ? label : link,
    ),
  );
}

function pollLines({ options, isMultiple, endsAt }: Poll, ownVotes: readonly number[] = []): string[] {
  const hasEnded = endsAt !== undefined && Date.parse(endsAt) < Date.now();
  const state = hasEnded
    ? "closed"
    : `choose ${isMultiple ? "any" : "one"}${endsAt ? `, until ${endsAt}` : ""}`;
  return [
    `poll (${state}):`,
    ...options.map(
      ({ name, votes }, index) =>
        `  ${index + 1}. ${name} (${counted(votes, "vote", "votes")}${ownVotes.includes(index) ? ", with yours" : ""})`,
    ),
  ];
}

export interface TextOptions {
  /** Whether to leave out what a content warning covers. */
  foldsWarnings?: boolean;
  /** A longer text is cut. */
  maxLines?: number;
}

/** What a post says, as plain text. Its words are marked, so that no line of theirs can pass for one of ours. */
export function contentLines(
  post: PostContent & { ownVotes?: number[] },
  { foldsWarnings, maxLines = Infinity }: TextOptions = {},
): string[] {
  const { title, summary, attachments = [], poll, quote } = post;
  const warning = summary ? [`warning: ${summary}`] : [];
  if (summary && foldsWarnings) return [...warning, "(folded; --expand shows it)"];
  const words = [...(title ? [title, ""] : []), ...wordsOf(post).split("\n")].join("\n").trim().split("\n");
  return [
    ...warning,
    ...(words[0] ? words.slice(0, maxLines).map((line) => `> ${line}`.trimEnd()) : []),
    ...(words.length > maxLines
      ? [`(${counted(words.length - maxLines, "more line", "more lines")}; --expand shows all)`]
      : []),
    ...attachments.map(
      ({ kind, description, url }) =>
        `${kind}: ${description ? `${description.replace(/\s+/g, " ")} ` : ""}${url}`,
    ),
    ...(poll ? pollLines(poll, post.ownVotes) : []),
    ...(quote ? [`quotes ${quote}`] : []),
  ];
}
