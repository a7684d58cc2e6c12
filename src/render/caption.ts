import { oneLine } from "../model/decode";
import type { StatusNode } from "../model/vocabulary";
import { excerpt } from "./excerpt";
import { wordsOf } from "./html";

export interface Caption {
  /** Names the status in links, window titles and feeds. */
  label: string;
  /** Describes it in link previews. */
  description: string;
}

/** Neither part gives away what a content warning hides. */
export function captionOf({ title, summary, content, attachment, created }: StatusNode): Caption {
  const words =
    (summary ? oneLine(summary) : wordsOf(content) || oneLine(attachment?.[0]?.description ?? "")) ||
    `Status of ${created.slice(0, 10)}`;
  return { label: title ?? excerpt(words, 60), description: excerpt(words, 160) };
}
