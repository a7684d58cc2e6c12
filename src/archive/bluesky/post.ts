import * as z from "zod/mini";
import { linkableUrl, linkMarkup } from "../../foreign/link-markup";
import { MEDIA_TYPES } from "../../model/media";
import {
  identify,
  lenient,
  optionalText,
  paragraphs,
  parsed,
  SENSITIVE,
  timeOf,
  type ForeignMedia,
  type ForeignPost,
} from "../post";
import { RichText, richTextToMarkup, webAddress } from "./text";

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
  /** A gallery's. */
  items: Pictures,
  video: lenient(Blob),
  alt: optionalText,
  external: lenient(z.object({ uri: z.string(), title: optionalText })),
});
/** A quote with media holds each one level deeper. */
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
): ForeignMedia[] {
  const { images, items, video, alt } = shown;
  const files = video ? [{ image: video, alt }] : (images ?? items ?? []);
  return files.map(({ image: blob, alt: description }) => ({
    name: locate(blob?.ref?.toString() ?? blob?.cid ?? ""),
    extension: [...MEDIA_TYPES].find(([, type]) => type === blob?.mimeType)?.[0],
    description,
    standIn: linkMarkup(page, description?.trim() || (video ? "Video" : "Picture")),
    isUsuallyAbsent: true,
  }));
}

/** `uri` is the post's `at://` address, which Bluesky's RSS has as its id too. `locate` names a blob's file. */
export function readPost(uri: string, record: unknown, locate: (cid: string) => string): ForeignPost {
  const post = parsed(Post, record);
  const { embed } = post;
  const shown = embed?.media ?? embed;
  const [page, text] = [webAddress(uri) ?? uri, richTextToMarkup(post)];
  const media = shown ? mediaOf(shown, page, locate) : [];
  const card = linkableUrl(shown?.external?.uri);
  const quote = embed?.record && webAddress(("uri" in embed.record ? embed.record : embed.record.record).uri);
  const links = [
    ...media.map(({ standIn }) => standIn),
    card && !text.includes(`<${card}>`) && linkMarkup(card, shown?.external?.title),
    quote && !text.includes(`<${quote}>`) && linkMarkup(quote),
    embed && media.length === 0 && !card && !quote && linkMarkup(page, "More on Bluesky"),
  ];
  return {
    ...timeOf(post.createdAt),
    ...identify(uri, uri),
    text: paragraphs(text, links.filter(Boolean).join("\n")),
    summary: warningOf(record),
    replyTo: post.reply && webAddress(post.reply.parent.uri),
    media,
  };
}
