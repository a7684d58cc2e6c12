// A stream has a front page with its newest statuses, and behind that pages which are cut by time.
import { LRUCache } from "lru-cache";
import { pageFile, pathOf, ROUTES, streamPageRoute, tagRoute } from "../../model/routes";
import type { Site } from "../../model/site";
import { atomEntry, atomFeed } from "../feeds/atom";
import { lastChangeOf, type Post } from "../feeds/feed-model";
import { FEED_LENGTH, type SiteRecords, type StreamEntry, type StreamRecord } from "../records";
import type { SiteTheme } from "../site-theme";
import { cutByTime, PAGE_LENGTHS } from "../streams/cut-by-time";
import { FRONT_LENGTH, homeStreamOf, isTagStream, newestEntries } from "../streams/stream";
import { captionOf } from "../text/caption";
import { hashtagsIn, type Hashtag } from "../text/inline-links";
import { streamView, type StreamPage } from "../views/stream-view";
import { file, group, type Content, type Output } from "./output";

/** A part of a stream, and where it stands in the whole. Pages go by the names that `cutByTime` gives. */
interface PlacedPart {
  part: StreamRecord;
  /** How many of its newest statuses are on the front page instead. */
  onFront: number;
  older: string | undefined;
  /** Undefined if the front page comes next. */
  newer: string | undefined;
}

/** Returns the parts that have a status behind the front page. */
function partsBehindFront({ part: whole, onFront, older, newer }: PlacedPart): PlacedPart[] {
  let behind = whole.summary.count - onFront;
  const kept = whole.parts().flatMap((part) => {
    const shown = Math.min(behind, part.summary.count);
    behind -= shown;
    return shown > 0 ? { part, onFront: part.summary.count - shown } : [];
  });
  return kept.map((it, index) => ({
    ...it,
    older: kept[index - 1]?.part.summary.lastPage ?? older,
    newer: kept[index + 1]?.part.summary.firstPage ?? newer,
  }));
}

function pagesOfVolume({ part, onFront }: PlacedPart): ReturnType<typeof cutByTime<StreamEntry>> {
  return cutByTime(part.entries().slice(0, part.summary.count - onFront), PAGE_LENGTHS);
}

function whole(stream: StreamRecord): PlacedPart {
  const onFront = Math.min(FRONT_LENGTH, stream.summary.count);
  return { part: stream, onFront, older: undefined, newer: undefined };
}

/** Returns the name of the page that "Older" leads to from the front page. */
export function pageBehindFront(stream: StreamRecord): string | undefined {
  let placed = whole(stream);
  for (let last; (last = partsBehindFront(placed).at(-1));) placed = last;
  return placed.part.parts().length > 0 ? undefined : pagesOfVolume(placed).at(-1)?.name;
}

/** By a status's content. Each of its hundred tags may ask, and searching a very long one that often takes seconds. */
const knownHashtags = new LRUCache<string, Hashtag[]>({
  max: 4,
  memoMethod: (content) => hashtagsIn(content),
});

/** Returns the tag as a status spells it, since a tag's name is in lower case. */
function spellingOf(tag: string, entry: StreamEntry | undefined): string {
  return knownHashtags.memo(entry?.node.content ?? "").find((it) => it.tag === tag)?.written ?? `#${tag}`;
}

function drawPage({ renderer: { views }, lists }: SiteTheme, page: Omit<StreamPage, "spelling">): Content {
  const spelling = page.tag === undefined ? undefined : spellingOf(page.tag, page.entries[0]);
  return lists.renderPage(
    page.entries.map((entry) => ({
      route: entry.route,
      variables: () => views.entry(entry.node, entry.marks),
    })),
    (statuses) => streamView(views, { ...page, spelling }, statuses),
  );
}

function* pageOutputs(theme: SiteTheme, tag: string | undefined, placed: PlacedPart): Generator<Output> {
  if (placed.part.parts().length > 0) {
    for (const inner of partsBehindFront(placed))
      yield group(inner.part.summary.period, inner, (it) => pageOutputs(theme, tag, it));
    return;
  }
  const pages = pagesOfVolume(placed);
  const front = tag === undefined ? ROUTES.home : tagRoute(theme.site, tag);
  const routeOf = (name: string | undefined): string | undefined =>
    name && streamPageRoute(theme.site, tag, name);
  for (const [index, { name, entries }] of pages.entries()) {
    const reads = {
      route: streamPageRoute(theme.site, tag, name),
      entries: entries.reverse(),
      older: routeOf(pages[index - 1]?.name ?? placed.older),
      newer: routeOf(pages[index + 1]?.name ?? placed.newer) ?? front,
    };
    yield file(pageFile(reads.route), reads, (it) => drawPage(theme, { ...it, tag }));
  }
}

function postOf(site: Site, { node, instant, sizes = [] }: StreamEntry): Post {
  const attachments = sizes.map((size) => ({ size }));
  return { node, caption: captionOf(site, node), instant, attachments, edited: node.updated };
}

function* tagOutputs(theme: SiteTheme, tag: string, stream: StreamRecord): Generator<Output> {
  const { site } = theme;
  const route = tagRoute(site, tag);
  yield* pageOutputs(theme, tag, whole(stream));

  const newest = newestEntries(stream, FEED_LENGTH);
  const behind = pageBehindFront(stream);
  const front = {
    entries: newest.slice(0, FRONT_LENGTH),
    older: behind && streamPageRoute(site, tag, behind),
  };
  yield file(pageFile(route), front, (it) => drawPage(theme, { ...it, route, tag, newer: undefined }));
  yield file(pathOf(`${route}.atom`), newest, (entries) => {
    const posts = entries.map((entry) => postOf(site, entry));
    return atomFeed(site, {
      route,
      described: ROUTES.about,
      title: `${spellingOf(tag, entries[0])} · ${site.title}`,
      updated: lastChangeOf(posts),
      entries: posts.map((post) => atomEntry(site, post)),
    });
  });
}

/** The pages behind the home page, and each tag's pages and feed. */
export function* streamOutputs(theme: SiteTheme, { streams }: SiteRecords): Generator<Output> {
  const home = homeStreamOf(theme.site);
  const outputsOf = ([name, stream]: [string, StreamRecord]): Output[] => {
    if (isTagStream(name)) return [group(name, stream, (it) => tagOutputs(theme, name, it))];
    return name === home ? [group(name, stream, (it) => pageOutputs(theme, undefined, whole(it)))] : [];
  };
  for (const [name, shard] of streams)
    yield group(`streams ${name}`, shard, (it) => [...it.streams()].flatMap(outputsOf));
}
