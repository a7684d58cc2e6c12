import * as z from "zod/mini";
import { link, type Link } from "../../foreign/blocks";
import { linkableUrl } from "../../foreign/link-markup";
import { joinPassages, linksPassage, plainMarkupOf } from "../../foreign/passage";
import { MEDIA_TYPES } from "../../model/media";
import { SENSITIVE } from "../../model/sensitive";
import {
  identify,
  lenient,
  optionalText,
  parsed,
  timeOf,
  type ForeignMedia,
  type ForeignPost,
} from "../post";
import { textFieldsOf } from "../status-text";
import { RichText, richTextPassage, webAddress } from "./text";

/** The oldest records give `cid`, and later ones `ref`. */
const Blob = z.object({
  ref: lenient(z.custom<{ toString: () => string }>(Boolean)),
  cid: optionalText,
  mimeType: optionalText,
});
const Pictures = lenient(z.array(z.object({ image: lenient(Blob), alt: optionalText })));
const Reference = z.object({ uri: z.string() });
const Shown = z.object({
  images: Pictures,
  /** The pictures of a gallery. */
  items: Pictures,
  video: lenient(Blob),
  alt: optionalText,
  external: lenient(z.object({ uri: z.string(), title: optionalText })),
});
/** A quote with media nests both the quote and the media one level deeper. */
const Embed = z.extend(Shown, {
  record: lenient(z.union([Reference, z.object({ record: Reference })])),
  media: lenient(Shown),
});
const Labelled = z.object({ labels: lenient(z.object({ values: z.array(z.object({ val: z.string() })) })) });
const Post = z.extend(RichText, {
  createdAt: z.string(),
  reply: lenient(z.object({ parent: Reference })),
  embed: lenient(Embed),
});

const WARNINGS = new Map([
  ["porn", "Adult content"],
  ["sexual", "Sexually suggestive"],
  ["nudity", "Nudity"],
  ["graphic-media", "Graphic media"],
  ["gore", "Graphic media"],
]);

/** The labels that an author has put on a post or a profile. */
export function selfLabelsOf(record: unknown): string[] {
  return parsed(Labelled, record).labels?.values.map(({ val }) => val) ?? [];
}

function warningOf(record: unknown): string | undefined {
  const labels = selfLabelsOf(record).filter((label) => label !== "!no-unauthenticated");
  return [...new Set(labels.map((label) => WARNINGS.get(label) ?? SENSITIVE))].join(", ") || undefined;
}

function mediaOf(
  shown: z.infer<typeof Shown>,
  page: string,
  locate: (cid: string) => string,
): (ForeignMedia & { link: Link })[] {
  const { images, items, video, alt } = shown;
  const files = video ? [{ image: video, alt }] : (images ?? items ?? []);
  return files.map(({ image: blob, alt: description }) => {
    const toPost = link(page, description?.trim() || (video ? "Video" : "Picture"));
    return {
      name: locate(blob?.ref?.toString() ?? blob?.cid ?? ""),
      extension: [...MEDIA_TYPES].find(([, type]) => type === blob?.mimeType)?.[0],
      description,
      link: toPost,
      placeholder: plainMarkupOf([toPost]),
      isUsuallyAbsent: true,
    };
  });
}

/** `uri` is the post's `at://` URI, which is also its id in Bluesky's RSS. `locate` returns a blob's file name. */
export function readPost(uri: string, record: unknown, locate: (cid: string) => string): ForeignPost {
  const post = parsed(Post, record);
  const { embed } = post;
  const shown = embed?.media ?? embed;
  const [page, text] = [webAddress(uri) ?? uri, richTextPassage(post)];
  const media = shown ? mediaOf(shown, page, locate) : [];
  const card = linkableUrl(shown?.external?.uri);
  const quote = embed?.record && webAddress(("uri" in embed.record ? embed.record : embed.record.record).uri);
  const links = media.map((it) => it.link);
  if (card && !text.plain.includes(`<${card}>`)) links.push(link(card, shown?.external?.title));
  if (quote && !text.plain.includes(`<${quote}>`)) links.push(link(quote));
  if (embed && media.length === 0 && !card && !quote) links.push(link(page, "More on Bluesky"));
  return {
    ...timeOf(post.createdAt),
    ...identify(uri, uri),
    ...textFieldsOf(joinPassages(text, linksPassage(links))),
    summary: warningOf(record),
    replyTo: post.reply && webAddress(post.reply.parent.uri),
    media,
  };
}
