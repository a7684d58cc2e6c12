import { linkableUrl, linkMarkup } from "../foreign/link-markup";
import { isStrictIri } from "../model/links";
import { identify, lineOf, paragraphs, timeOf, type ForeignPost } from "./post";

/** What Atom, RSS and JSON Feed entries have in common. */
export interface FeedEntry {
  /** The address of the site, which tells apart the plain ids of different feeds. */
  site: string;
  id?: string;
  url?: string;
  time?: string;
  title?: string;
  /** As status markup. */
  text: string;
  summary?: string;
  replyTo?: string;
  links: { url?: string; description?: string }[];
}

/** Feeds must name each entry, and microblogs do it with the start of its text. */
function repeatsText(title: string, text: string): boolean {
  const words = (it: string): string => it.replace(/<[^\s<>]+>="([^"\n]+)"/g, "$1").replace(/[\s<>]/g, "");
  const [start, whole] = [words(title.replace(/(?:…|\.\.\.)$/, "")), words(text)];
  return start === whole || (/(?:…|\.\.\.)$/.test(title) && whole.startsWith(start));
}

/** A feed holds no files, and nothing is fetched, so media stays a link with its description. */
export function feedPost(entry: FeedEntry): ForeignPost {
  const time = timeOf(entry.time);
  const links = new Map<string, string>();
  for (const { url, description } of entry.links) {
    const linked = linkableUrl(url, entry.url ?? entry.site);
    const isInText = entry.text.includes(description ? linkMarkup(linked ?? "", description) : `<${linked}>`);
    if (linked && !isInText && (description || !links.has(linked)))
      links.set(linked, linkMarkup(linked, description));
  }
  const text = paragraphs(entry.text, [...links.values()].join("\n"));
  const title = lineOf(entry.title);
  const id = entry.id?.trim() || undefined;
  const source = linkableUrl(entry.url);
  const fingerprint = id === undefined ? [entry.url ?? "", String(time.instant), title ?? "", text] : [id];
  return {
    ...time,
    ...identify(id && isStrictIri(id) ? id : undefined, entry.site, ...fingerprint),
    text: text || (title && source ? linkMarkup(source) : ""),
    title: title && !repeatsText(title, entry.text) && title !== lineOf(entry.summary) ? title : undefined,
    summary: entry.summary,
    replyTo: linkableUrl(entry.replyTo),
    media: [],
  };
}
