import { Feed, type Extension, type Item } from "feed";
import type { Site } from "../../model/site";
import type { Author } from "../../model/status";
import { parseTime } from "../../model/time";
import { feedAuthor, feedEntry, lastChangeOf, type FeedEntry, type Post } from "./feed-model";
import { escapeText } from "../text/html";

function dateOf(time = ""): Date {
  return new Date(parseTime(time)?.instant ?? 0);
}

function makeFeed(
  site: Site,
  route: string,
  posts: readonly Post[],
  formatFields: (entry: FeedEntry) => Partial<Item>,
): Feed {
  const { name, url } = feedAuthor(site);
  const feed = new Feed({
    title: site.title,
    description: site.description ?? site.title,
    link: `${site.url}/`,
    language: site.language,
    updated: dateOf(lastChangeOf(posts)),
    generator: false,
    author: { name, link: url },
    feedLinks: { rss: `${site.url}${route}.rss`, json: `${site.url}${route}.json` },
  });
  for (const post of posts) {
    const entry = feedEntry(site, post);
    const published = new Date(post.instant);
    feed.addItem({
      title: "",
      id: entry.id,
      link: post.node["@id"],
      date: post.edited ? dateOf(post.edited) : published,
      published,
      ...formatFields(entry),
    });
  }
  return feed;
}

function extension(name: string, objects: object | string): Extension {
  return { name, objects: objects as Extension["objects"] };
}

/** Escapes `&amp;` once more, because the feed package unescapes it before it escapes text. */
function rssText(text: string): string {
  return text.replaceAll("&", "&amp;");
}

export function rssFeed(site: Site, route: string, posts: readonly Post[]): string {
  const rssSite = {
    ...site,
    title: rssText(site.title),
    // Feed readers treat a description as HTML, and a title as text.
    description: rssText(escapeText(site.description ?? site.title)),
  };
  const formatFields = ({ post, id, author, html, enclosures: [first] }: FeedEntry): Partial<Item> => ({
    guid: rssText(id),
    description: html,
    enclosure: first && { url: first.url, type: first.mediaType, length: first.size },
    extensions: [
      // The feed package would put its own `title` option in CDATA, and escape only the first `]]>`.
      extension("title", { _text: rssText(post.caption.label) }),
      ...(post.node.subject ? [extension("category", { _text: rssText(post.node.subject) })] : []),
      // RSS's own author element is for e-mail addresses.
      extension("dc:creator", {
        _attributes: { "xmlns:dc": "http://purl.org/dc/elements/1.1/" },
        _text: rssText(author.name),
      }),
    ],
  });
  return `${makeFeed(rssSite, route, posts, formatFields).rss2()}\n`;
}

function jsonAuthors({ name, url }: Author): Extension {
  return extension("authors", [{ name, url }]);
}

/** The feed package writes JSON Feed 1. This upgrades it, but keeps `author` for older readers. */
export function jsonFeed(site: Site, route: string, posts: readonly Post[]): string {
  const formatFields = ({ post, author, html, enclosures }: FeedEntry): Partial<Item> => {
    const attachments = enclosures.map(({ url, mediaType, size, description }) => {
      return { url, mime_type: mediaType, size_in_bytes: size, title: description };
    });
    return {
      title: post.node.title ?? "",
      content: html,
      description: post.node.summary,
      author: [{ name: author.name, link: author.url }],
      extensions: [
        jsonAuthors(author),
        ...(post.node.language ? [extension("language", post.node.language)] : []),
        ...(post.node.subject ? [extension("tags", [post.node.subject])] : []),
        ...(attachments.length > 0 ? [extension("attachments", attachments)] : []),
      ],
    };
  };
  const feed = makeFeed(site, route, posts, formatFields);
  feed.addExtension(extension("version", "https://jsonfeed.org/version/1.1"));
  feed.addExtension(jsonAuthors(feedAuthor(site)));
  feed.addExtension(extension("language", site.language));
  return `${feed.json1()}\n`;
}
