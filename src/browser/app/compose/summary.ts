// Short descriptions of a status or an unsent text.
import { oneLine } from "../../../model/decode";
import { excerpt } from "../../../render/text/excerpt";
import type { Properties } from "../../../service/wire/own-posts";
import { word } from "../page";
import { mediaIn, valueOf, type Medium } from "./properties";

const LABEL_LENGTH = 80;

export function mediumLabel({ kind = "photo", alt }: { kind?: Medium; alt: string }): string {
  return alt || word(kind === "photo" ? "undescribedImage" : kind);
}

/** Its title, warning, text and the descriptions of its attachments. */
export function wordsIn(properties: Properties): string[] {
  const photos = mediaIn(properties).map((it) => `[${mediumLabel(it)}]`);
  const texts = ["name", "summary", "content"].map((name) => valueOf(properties[name]?.[0]));
  return [...texts, ...photos].filter(Boolean);
}

export function shortLabel(words: readonly string[]): string {
  return excerpt(oneLine(words.join(" ")), LABEL_LENGTH);
}
