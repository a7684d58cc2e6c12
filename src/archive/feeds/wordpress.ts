import { mapParagraphs, type Inline } from "../../foreign/blocks";
import { htmlToLine } from "../../foreign/html-to-markup";
import { linkBareUrls } from "../../foreign/link-markup";
import { htmlPassage, withAddressesLinked, type Passage } from "../../foreign/passage";
import type { XmlElement } from "../../foreign/xml";
import { quoted } from "../../model/problem";
import type { Container } from "../container";
import { timeIn, type ArchiveRecord } from "../post";
import type { FeedRules } from "./entry";
import { fieldsOf, UNPUBLISHED } from "./extensions";
import { rssBody } from "./rss";
import { hidesPart, storedToHtml, type RelatedRecords } from "./wordpress-content";
import { Uploads } from "./wordpress-uploads";

/** Matches every version of the namespace, and the bare prefix, which stands for it if it was never declared. */
const WORDPRESS = /^https?:\/\/wordpress\.org\/export\/[\d.]*\/?$|^wp$/;
/** WordPress turns a URL on a line of its own into an embed or a link. */
const LONE_ADDRESS = /^https?:\/\/\S+$/gm;

function field(item: XmlElement, name: string): string {
  return fieldsOf(item, WORDPRESS, name).join(" ");
}

function ownChildren({ children }: XmlElement): XmlElement[] {
  return children.filter((it): it is XmlElement => typeof it !== "string" && WORDPRESS.test(it.namespace));
}

export function isWordPressExport(channel: XmlElement, items: readonly XmlElement[]): boolean {
  return [channel, ...items].some((it) => ownChildren(it).length > 0);
}

/** Comments are nested in their posts, and contain their writers' e-mail and IP addresses. */
export function commentRecords(file: string, items: readonly XmlElement[]): ArchiveRecord[] {
  return items
    .flatMap(ownChildren)
    .filter(({ name }) => name === "comment")
    .map(() => ({ where: file, read: () => "of the blog's comments" }));
}

function isForSubscribers(item: XmlElement): boolean {
  return ownChildren(item).some(
    (meta) =>
      field(meta, "meta_key") === "_jetpack_newsletter_access" &&
      !/^(?:everybody)?$/.test(field(meta, "meta_value")),
  );
}

function isPublished(item: XmlElement): boolean {
  return field(item, "status") === "publish" && field(item, "post_password").trim() === "";
}

function reasonToWithhold(item: XmlElement): string | undefined {
  const type = field(item, "post_type");
  if (type === "attachment") return "of the blog's records of uploaded files";
  if (type !== "post" && type !== "page") return `of the type ${quoted(type)}, which is no post`;
  if (!isPublished(item)) return UNPUBLISHED;
  return isForSubscribers(item) || hidesPart(rssBody(item)) ? "wholly or partly for members only" : undefined;
}

function libraryOf(items: readonly XmlElement[]): RelatedRecords {
  const ofType = (type: string): XmlElement[] => items.filter((it) => field(it, "post_type") === type);
  const uploads = ofType("attachment").map((it) => ({
    id: field(it, "post_id"),
    parent: field(it, "post_parent"),
    url: field(it, "attachment_url"),
  }));
  const blocks = ofType("wp_block").filter((it) => isPublished(it) && !hidesPart(rssBody(it)));
  return {
    uploads: new Map(uploads.map((it) => [it.id, it])),
    blocks: new Map(blocks.map((it) => [field(it, "post_id"), rssBody(it)])),
  };
}

/** A time that was never set is `0000-00-00` in one field, and in the year -1 in the next. */
function timeOfItem(item: XmlElement, pubDate: string | undefined): string | undefined {
  return [field(item, "post_date_gmt"), pubDate, field(item, "post_date")].find(timeIn) ?? pubDate;
}

function linkLoneAddresses(inlines: readonly Inline[]): Inline[] {
  const isLineEdge = (it: Inline | undefined): boolean => !it || (it.kind === "text" && it.text === "\n");
  return inlines.flatMap((it, index) => {
    const isLine = it.kind === "text" && isLineEdge(inlines[index - 1]) && isLineEdge(inlines[index + 1]);
    return isLine && it.text.trim().match(LONE_ADDRESS) ? withAddressesLinked([it]) : [it];
  });
}

function withEmbedsLinked({ plain, needsMarkdown, blocks }: Passage): Passage {
  return {
    plain: plain.replace(LONE_ADDRESS, linkBareUrls),
    needsMarkdown,
    blocks: () => mapParagraphs(blocks(), linkLoneAddresses),
  };
}

export function wordPressRules(
  items: readonly XmlElement[],
  container: Container,
): Pick<FeedRules<XmlElement>, "refine" | "withhold"> {
  const library = libraryOf(items);
  const uploads = new Uploads(
    container,
    [...library.uploads.values()].map(({ url }) => url),
  );
  return {
    withhold: reasonToWithhold,
    refine: (item, { site, url, title, time }) => {
      const html = storedToHtml(rssBody(item), field(item, "post_id"), library);
      return {
        site,
        url,
        time: timeOfItem(item, time),
        title: title && htmlToLine(title),
        text: withEmbedsLinked(htmlPassage(html, url ?? site)),
        links: [],
        media: uploads.shownIn(html, url ?? site),
      };
    },
  };
}
