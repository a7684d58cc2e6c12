import * as z from "zod/mini";
import { link, words, type Inline } from "../../foreign/blocks";
import { linkableUrl, linkBareUrls } from "../../foreign/link-markup";
import { inlinePassage, plainMarkupOf, type Passage } from "../../foreign/passage";
import { lenient, optionalText } from "../post";

const Facet = z.object({
  index: z.object({ byteStart: z.number(), byteEnd: z.number() }),
  features: z.array(z.object({ uri: optionalText, did: optionalText, tag: optionalText })),
});
/** The predecessor of facets, from 2023. Its offsets count UTF-16 units. */
const Entity = z.object({
  index: z.object({ start: z.number(), end: z.number() }),
  type: z.string(),
  value: z.string(),
});
export const RichText = z.object({
  text: z.string(),
  facets: lenient(z.array(lenient(Facet))),
  entities: lenient(z.array(lenient(Entity))),
});

const PAGES = new Map([
  ["app.bsky.feed.post", "post"],
  ["app.bsky.feed.generator", "feed"],
  ["app.bsky.graph.list", "lists"],
]);

/** Returns the web URL of the record at an `at://` URI, or failing that of its owner's profile. */
export function webAddress(uri: string): string | undefined {
  const [, owner, collection = "", key] = /^at:\/\/([^/]+)(?:\/([^/]+)\/([^/]+))?$/.exec(uri) ?? [];
  if (!owner) return linkableUrl(uri);
  if (collection === "app.bsky.graph.starterpack")
    return linkableUrl(`https://bsky.app/starter-pack/${owner}/${key}`);
  const page = PAGES.get(collection);
  return linkableUrl(`https://bsky.app/profile/${owner}${page ? `/${page}/${key}` : ""}`);
}

/** In UTF-8 bytes. */
interface Span {
  start: number;
  end: number;
  target: string;
}

function spansOf({ text, facets, entities }: z.infer<typeof RichText>): Span[] {
  const targetOf = ({ uri, did, tag }: z.infer<typeof Facet>["features"][number]): string =>
    uri ?? (did ? `at://${did}` : tag ? `https://bsky.app/hashtag/${encodeURIComponent(tag)}` : "");
  const bytesBefore = (index: number): number => Buffer.byteLength(text.slice(0, index));
  const spans = facets?.length
    ? facets.map(
        (it) =>
          it && {
            start: it.index.byteStart,
            end: it.index.byteEnd,
            target: it.features.map(targetOf).find(Boolean) ?? "",
          },
      )
    : (entities ?? []).map(
        (it) =>
          it && {
            start: bytesBefore(it.index.start),
            end: bytesBefore(it.index.end),
            target: it.type === "mention" ? `at://${it.value}` : it.value,
          },
      );
  return spans.filter((it) => it !== undefined).sort((a, b) => a.start - b.start);
}

/** Whether `label` is the app's display form of `url`: without the scheme, and truncated if long. */
function isDisplayFormOf(url: string, label: string): boolean {
  const bare = (it: string): string => it.replace(/^(?:https?:\/\/)?(?:www\.)?|(?:\.\.\.|…|\/)$/g, "");
  return /(?:\.\.\.|…)$/.test(label) ? bare(url).startsWith(bare(label)) : bare(url) === bare(label);
}

/** A post's text with its links. A span that overlaps another or cuts a character stays plain text. */
export function richTextPassage(post: z.infer<typeof RichText>): Passage {
  const bytes = Buffer.from(post.text);
  const cutsCharacter = (index: number): boolean => ((bytes[index] ?? 0) & 0xc0) === 0x80;
  const inlines: Inline[] = [];
  let done = 0;
  for (const { start, end, target } of spansOf(post)) {
    const url = webAddress(target);
    if (!url || start < done || start >= Math.min(end, bytes.length) || [start, end].some(cutsCharacter))
      continue;
    const spanned = bytes.toString("utf8", start, end);
    const label = spanned.trim();
    const indent = spanned.indexOf(label);
    inlines.push(
      words(bytes.toString("utf8", done, start) + spanned.slice(0, indent)),
      link(url, isDisplayFormOf(url, label) ? "" : label),
      words(spanned.slice(indent + label.length)),
    );
    done = end;
  }
  inlines.push(words(bytes.toString("utf8", done)));
  const plain = inlines.map((it) => (it.kind === "link" ? plainMarkupOf([it]) : linkBareUrls(it.text)));
  return inlinePassage(inlines, plain.join(""));
}
