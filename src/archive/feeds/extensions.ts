import { childNamed, childText, textOf, xmlElements, type XmlElement } from "../../foreign/xml";
import type { FeedEntry } from "./entry";

const MEDIA = "http://search.yahoo.com/mrss/";
const THREAD = "http://purl.org/syndication/thread/1.0";
/** Also matches the bare prefix, which the parser uses as the namespace if it was never declared. */
const ATOM_PUBLISHING = /^(?:https?:\/\/(?:www\.w3\.org\/2007\/app|purl\.org\/atom\/app#?)|app)$/;

export const UNPUBLISHED = "private or not yet published";

/** Returns the trimmed texts of the matching children. `namespace` is a pattern, as some have several spellings. */
export function fieldsOf(parent: XmlElement, namespace: RegExp, name: string): string[] {
  return parent.children.flatMap((it) =>
    typeof it !== "string" && it.name === name && namespace.test(it.namespace) ? [textOf(it).trim()] : [],
  );
}

export function isDraft(entry: XmlElement): boolean {
  return [...xmlElements(entry)].some(
    (it) =>
      it.name === "draft" && ATOM_PUBLISHING.test(it.namespace) && !/^(?:no|false)$/i.test(textOf(it).trim()),
  );
}

export function mediaLinks(entry: XmlElement): FeedEntry["links"] {
  return [...xmlElements(entry)]
    .filter(({ namespace, name }) => namespace === MEDIA && name === "content")
    .map((it) => ({
      url: it.attributes.get("url"),
      description: childText(it, MEDIA, "description") ?? childText(it, MEDIA, "title"),
      mediaType: it.attributes.get("type") ?? it.attributes.get("medium"),
    }));
}

export function replyTarget(entry: XmlElement): string | undefined {
  const { attributes } = childNamed(entry, THREAD, "in-reply-to") ?? {};
  return attributes?.get("href") ?? attributes?.get("ref");
}
