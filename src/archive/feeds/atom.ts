import { htmlToLine } from "../../foreign/html-to-markup";
import { linkableUrl } from "../../foreign/link-markup";
import { textPassage } from "../../foreign/passage";
import { childNamed, childrenNamed, childText, innerHtml, textOf, type XmlElement } from "../../foreign/xml";
import { readEntryHtml, type FeedEntry } from "./entry";
import { mediaLinks, replyTarget } from "./extensions";

/** The last two are Atom 0.3's. */
const TIMES = ["published", "updated", "issued", "modified"];

export function atomLinks(parent: XmlElement, rel: string): FeedEntry["links"] {
  return childrenNamed(parent, parent.namespace, "link")
    .filter(({ attributes }) => (attributes.get("rel") ?? "alternate") === rel)
    .map(({ attributes }) => ({
      url: attributes.get("href"),
      description: attributes.get("title"),
      mediaType: attributes.get("type"),
    }));
}

/** Returns the HTML of an Atom text construct, or undefined if it is plain text. */
function atomHtml(element: XmlElement | undefined): string | undefined {
  const type = element?.attributes.get("type") ?? "text";
  return element && /xhtml/.test(type) ? innerHtml(element) : /html/.test(type) ? textOf(element) : undefined;
}

/** Entries are read in the namespace of their feed, which need not be Atom 1.0's. */
export function atomEntry(feed: XmlElement, entry: XmlElement): FeedEntry {
  const { namespace } = feed;
  const site = atomLinks(feed, "alternate")[0]?.url ?? childText(feed, namespace, "id") ?? "";
  const baseOf = (element: XmlElement | undefined, outer?: string): string | undefined =>
    linkableUrl(element?.attributes.get("xml:base"), outer) ?? outer;
  const declaredBase = baseOf(entry, baseOf(feed));
  const url = linkableUrl(atomLinks(entry, "alternate")[0]?.url, declaredBase ?? site);
  const read = (element: XmlElement | undefined): ReturnType<typeof readEntryHtml> => {
    const html = atomHtml(element);
    return html === undefined
      ? { text: textPassage(textOf(element).trim()) }
      : readEntryHtml(html, baseOf(element, declaredBase) ?? url ?? site);
  };
  const [title, content] = [childNamed(entry, namespace, "title"), childNamed(entry, namespace, "content")];
  const [titleHtml, body] = [atomHtml(title), read(content)];
  // Atom's summary is usually an excerpt, so it is used only if the content is missing.
  const { text, source } =
    body.text.plain || body.summary ? body : read(childNamed(entry, namespace, "summary"));
  return {
    site,
    id: childText(entry, namespace, "id"),
    url,
    time: TIMES.map((name) => childText(entry, namespace, name)).find(Boolean),
    title: titleHtml === undefined ? textOf(title) : htmlToLine(titleHtml),
    edited: childText(entry, namespace, "updated"),
    text,
    source,
    summary: body.summary,
    replyTo: replyTarget(entry) ?? body.replyTo,
    links: [{ url: content?.attributes.get("src") }, ...atomLinks(entry, "enclosure"), ...mediaLinks(entry)],
  };
}

/** Improves `read` with any HTML that the feed wrote as elements instead of escaping it. */
export function refineAtomEntry(feed: XmlElement, entry: XmlElement, read: FeedEntry): FeedEntry {
  const isUnescaped = (it: XmlElement | string): it is XmlElement =>
    typeof it !== "string" &&
    ["content", "summary"].includes(it.name) &&
    /^(?:|html|text\/html)$/.test(it.attributes.get("type") ?? "") &&
    it.children.some((child) => typeof child !== "string");
  if (!entry.children.some(isUnescaped)) return read;
  const children = entry.children.map((it) =>
    isUnescaped(it) ? { ...it, attributes: new Map(it.attributes).set("type", "xhtml") } : it,
  );
  return atomEntry(feed, { ...entry, children });
}
