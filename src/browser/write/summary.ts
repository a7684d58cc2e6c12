// Short descriptions of a status or an unsent text.
import { oneLine } from "../../model/decode";
import { excerpt } from "../../render/text/excerpt";
import { valueOf, type Properties } from "./api";
import { word } from "./page";

const LABEL_LENGTH = 80;

/** Its title, warning, text and the descriptions of its photos. */
export function wordsIn(properties: Properties): string[] {
  const photos = (properties.photo ?? []).map(
    (photo) => `[${(typeof photo === "object" && photo.alt) || word("undescribedImage")}]`,
  );
  const texts = ["name", "summary", "content"].map((name) => valueOf(properties[name]?.[0]));
  return [...texts, ...photos].filter(Boolean);
}

export function shortLabel(words: readonly string[]): string {
  return excerpt(oneLine(words.join(" ")), LABEL_LENGTH);
}
