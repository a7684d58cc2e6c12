import { collectionName, isMonthRoute, extraPageRoute, pageRoute, ROUTES } from "../../model/routes";
import type { StrangerResponse } from "../../model/response";
import type { Site } from "../../model/site";
import { toRfc3339 } from "../../model/time";
import type { AboutDocument, CollectionNode, StatusNode, TopicsDocument } from "../../model/vocabulary";
import { numberRulesFor, say, type WordName, type WordValues } from "../../model/words";
import { Addresses } from "../addresses";
import type { Caption } from "../text/caption";
import { dateWords, type DateWords } from "../text/dates";
import { withDirections } from "../text/direction";
import { authorView, entryView } from "./entry-view";
import { Html } from "../text/html";
import { paragraphsOf, textToHtml } from "../text/markup";
import type { StatusLink, ThreadLinks, ThreadView } from "../records";
import { responsesView } from "./responses-view";
import { sharedVariables } from "./shared-variables";
import { threadVariables } from "./thread-view";
import type {
  Count,
  EntryVariables,
  Link,
  MonthVariables,
  NeighboursVariables,
  PageTemplates,
  SharedVariables,
  TopicVariables,
} from "./variables";
import { wordAsHtml } from "./word-variables";

/** A page's template and variables, with the metadata that the layout needs. */
export type View = {
  [Name in keyof PageTemplates]: { template: Name; variables: PageTemplates[Name] };
}[keyof PageTemplates] &
  PageMetadata;

interface PageMetadata {
  /** Absent if one file serves many URLs. */
  route?: string;
  title?: string;
  description?: string;
  /** The month or topic that lists it. */
  collection?: string;
  status?: StatusNode;
  /** Its own feed, if that is not its collection's. */
  feed?: Link;
}

export interface PageOfList {
  number: number;
  count: number;
}

export function pageTitle(name: string): string {
  return name.replace(/[-_]+/g, " ").replace(/^./u, (first) => first.toUpperCase());
}

/** Makes the variables of each template from the JSON-LD, for finished pages and shells alike. */
export class Views {
  readonly addresses: Addresses;
  readonly dates: DateWords;
  readonly shared: SharedVariables;
  /** Memoises formatted counts: an old site's archive has thousands of months, but few different counts. */
  private readonly counts = new Map<number, Count>();
  /** Memoises the last collection's title, as the pages of its statuses are rendered consecutively. */
  private lastTitled: { route: string; title: string } | undefined;

  constructor(readonly site: Site) {
    this.addresses = new Addresses(site);
    this.dates = dateWords(site.language);
    this.shared = sharedVariables(site, this.addresses);
  }

  say(name: WordName, values?: WordValues): string {
    return say(this.site, name, values);
  }

  private counted(count: number): Count {
    const known = this.counts.get(count) ?? {
      count: numberRulesFor(this.site.wordsLanguage).format(count),
      countText: this.say("statuses", { count }),
    };
    this.counts.set(count, known);
    return known;
  }

  entry(node: StatusNode, marks?: ThreadLinks): EntryVariables {
    return entryView(this.addresses, this.dates, node, marks);
  }

  documentTitle({ title }: View): string {
    return title === undefined ? this.site.title : `${title} · ${this.site.title}`;
  }

  collectionTitle(route: string): string {
    if (this.lastTitled?.route !== route) {
      const name = collectionName(route);
      this.lastTitled = { route, title: isMonthRoute(route) ? this.dates.month(name) : name };
    }
    return this.lastTitled.title;
  }

  feedTitle(collection: string): string {
    return `${this.collectionTitle(collection)} · ${this.site.title}`;
  }

  private listPageTitle(collection: string, number: number): string {
    const name = this.collectionTitle(collection);
    return number > 1 ? this.say("pageTitle", { name, number }) : name;
  }

  private collectionLink(route: string): Link {
    return { name: this.collectionTitle(route), href: this.addresses.page(route) };
  }

  about({ creator, content }: AboutDocument): View {
    const variables = {
      author: authorView(creator),
      content: content ? new Html(paragraphsOf(content)) : undefined,
    };
    return { template: "about", variables, route: ROUTES.about, title: this.say("about") };
  }

  archiveVariables(months: readonly CollectionNode[], count = totalOf(months)): PageTemplates["statuses"] {
    const years = new Map<string, { total: number; months: MonthVariables[] }>();
    for (const { "@id": url, totalItems } of months.toReversed()) {
      const route = this.addresses.routeOf(url);
      const month = route.slice(-"YYYY-MM".length);
      let year = years.get(month.slice(0, 4));
      if (!year) years.set(month.slice(0, 4), (year = { total: 0, months: [] }));
      year.total += totalItems;
      const href = this.addresses.page(route);
      const { count, countText } = this.counted(totalItems);
      year.months.push({ name: this.dates.monthName(month), month, href, count, countText });
    }
    const total = this.counted(count);
    return {
      years: [...years].map(([year, { total, months }]) => ({
        year: this.dates.digits(year),
        months,
        ...this.counted(total),
      })),
      ...total,
      lede: wordAsHtml(this.site, "notCountingTopics", this.shared.links, { statuses: total.countText }),
    };
  }

  /** `count` is the total number of statuses, for when `months` is only some of the months. */
  archive(months: readonly CollectionNode[], count?: number): View {
    const variables = this.archiveVariables(months, count);
    return { template: "statuses", variables, route: ROUTES.statuses, title: this.say("archive") };
  }

  topicList({ items }: TopicsDocument): TopicVariables[] {
    return items.map(({ "@id": url, totalItems, updated }) => ({
      ...this.collectionLink(this.addresses.routeOf(url)),
      ...this.counted(totalItems),
      date: this.dates.day(updated),
      datetime: toRfc3339(updated),
    }));
  }

  topics(document: TopicsDocument): View {
    return {
      template: "topics",
      variables: { topics: this.topicList(document) },
      route: ROUTES.topics,
      title: this.say("topics"),
    };
  }

  collection(
    route: string,
    entries: readonly EntryVariables[],
    months: { older?: string; olderPage?: number; newer?: string },
    { number, count }: PageOfList = { number: 1, count: 1 },
  ): View {
    const name = this.collectionTitle(route);
    const pageLink = (other: string | undefined, page = 1): Link | undefined =>
      other === undefined
        ? undefined
        : { name: this.listPageTitle(other, page), href: this.addresses.page(pageRoute(other, page)) };
    const pages = Array.from({ length: count > 1 ? count : 0 }, (_, index) => ({
      number: this.dates.digits(String(index + 1)),
      href: this.addresses.page(pageRoute(route, index + 1)),
      isCurrent: index + 1 === number,
    }));
    const variables = {
      name,
      isTopic: !isMonthRoute(route),
      feed: this.addresses.file(`${route}.atom`),
      statuses: entries,
      pages,
      ...neighboursView(
        number > 1 ? pageLink(route, number - 1) : pageLink(months.older, months.olderPage),
        number < count ? pageLink(route, number + 1) : pageLink(months.newer),
      ),
    };
    const title = this.listPageTitle(route, number);
    return { template: "collection", variables, route: pageRoute(route, number), title, collection: route };
  }

  status(
    collection: string,
    status: StatusNode,
    { label, description }: Caption,
    around: {
      older?: StatusLink;
      newer?: StatusLink;
      page?: number;
      thread?: ThreadView;
      responses?: readonly StrangerResponse[];
    },
    entry = this.entry(status),
  ): View {
    const link = (to?: StatusLink): Link | undefined =>
      to && { name: to.label, href: this.addresses.page(to.route) };
    const route = this.addresses.routeOf(status["@id"]);
    const threaded = around.thread && threadVariables(this.addresses, this.dates, status, around.thread);
    const hasResponses = around.responses !== undefined || Boolean(threaded?.conversation.length);
    const variables = {
      status: threaded?.status ?? entry,
      thread: threaded?.thread,
      responses: hasResponses
        ? responsesView(this.site, this.dates, around.responses ?? [], threaded?.conversation ?? [])
        : undefined,
      label,
      // The month or topic of an unlisted status does not show it, and may have no page.
      collection: status.visibility
        ? { name: this.say("archive"), href: this.addresses.page(ROUTES.statuses) }
        : {
            name: this.collectionTitle(collection),
            href: this.addresses.page(pageRoute(collection, around.page ?? 1)),
          },
      ...neighboursView(link(around.older), link(around.newer)),
    };
    return {
      template: "status",
      variables,
      route,
      title: label,
      description,
      collection: status.visibility ? undefined : collection,
      status,
    };
  }

  page(name: string, text: string): View {
    const title = pageTitle(name);
    const variables = { name: title, content: new Html(withDirections(textToHtml(text))) };
    return { template: "page", variables, route: extraPageRoute(name), title };
  }

  follow(): View {
    const variables = { address: this.shared.site.allFeeds[0]?.url ?? "" };
    return { template: "follow", variables, route: ROUTES.follow, title: this.say("follow") };
  }

  message(heading: string, text: string): View {
    return { template: "message", variables: { heading, text }, title: heading };
  }
}

function totalOf(collections: readonly CollectionNode[]): number {
  return collections.reduce((sum, { totalItems }) => sum + totalItems, 0);
}

function neighboursView(older: Link | undefined, newer: Link | undefined): NeighboursVariables {
  return { older, newer, hasNeighbours: Boolean(older ?? newer) };
}
