import { oneLine } from "../../model/decode";
import type { StatusNode } from "../../model/vocabulary";
import { numberRulesFor, say, type Wording } from "../../model/words";
import { excerpt } from "./excerpt";
import { plainTextOf } from "./html";

export interface Caption {
  /** Names the status in links, window titles and feeds. */
  label: string;
  /** Describes it in link previews. */
  description: string;
}

function captionFrom(title: string | undefined, words: string): Caption {
  return { label: title ?? excerpt(words, 60), description: excerpt(words, 160) };
}

/** Returns undefined for a status with no text. Neither field reveals what a content warning hides. */
export function ownCaptionOf({ title, summary, content, attachment }: StatusNode): Caption | undefined {
  const words = summary
    ? oneLine(summary)
    : plainTextOf(content) || oneLine(attachment?.[0]?.description ?? "");
  return words ? captionFrom(title, words) : undefined;
}

export function captionOf(wording: Wording, node: StatusNode): Caption {
  return (
    ownCaptionOf(node) ??
    captionFrom(
      node.title,
      say(wording, "statusOf", {
        date: numberRulesFor(wording.wordsLanguage).digits(node.created.slice(0, 10)),
      }),
    )
  );
}
