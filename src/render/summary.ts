import type { Collection } from "../model/collection";
import { isMonthRoute, statusRoute } from "../model/routes";
import type { Site } from "../model/site";
import type { Status } from "../model/status";
import type { StatusNode } from "../model/vocabulary";
import { captionOf } from "./caption";
import { statusNode } from "./jsonld";

/** Enough of a status to link to it. */
export interface StatusLink {
  route: string;
  label: string;
}

/** All that the rest of the site needs to know of a month or a topic. */
export interface Summary {
  route: string;
  count: number;
  oldest: StatusLink;
  newest: StatusLink & { created: string; instant: number };
  /** A topic's newest status, for the home page. */
  latest?: StatusNode;
}

/** A neighbouring month, and its status nearest to us. */
export interface Neighbour {
  route: string;
  nearest?: StatusLink;
}

export interface MonthLinks {
  first: string;
  current: string;
  older?: Neighbour;
  newer?: Neighbour;
}

/** The route of the month after, once that is finished too. */
export function nextArchive(links: MonthLinks | undefined): string | undefined {
  return links?.newer?.route === links?.current ? undefined : links?.newer?.route;
}

/** The site in outline, in order of route. */
export interface Overview {
  months: Summary[];
  topics: Summary[];
  /** By the route of a month. */
  links: Map<string, MonthLinks>;
}

export function summarise(site: Site, { route, statuses }: Collection): Summary | undefined {
  const [oldest, newest] = [statuses[0], statuses.at(-1)];
  if (!oldest || !newest) return undefined;
  const link = (status: Status): StatusLink => ({
    route: statusRoute(status),
    label: captionOf(statusNode(site, status)).label,
  });
  return {
    route,
    count: statuses.length,
    oldest: link(oldest),
    newest: { ...link(newest), created: newest.created, instant: newest.instant },
    latest: isMonthRoute(route) ? undefined : statusNode(site, newest),
  };
}

export function overviewOf(summaries: Iterable<Summary>): Overview {
  // Routes are ASCII.
  const sorted = [...summaries].sort((a, b) => (a.route < b.route ? -1 : 1));
  const months = sorted.filter(({ route }) => isMonthRoute(route));
  const links = new Map<string, MonthLinks>();
  months.forEach(({ route }, index) => {
    const [older, newer] = [months[index - 1], months[index + 1]];
    links.set(route, {
      first: months[0]?.route ?? route,
      current: months.at(-1)?.route ?? route,
      older: older && { route: older.route, nearest: older.newest },
      newer: newer && { route: newer.route, nearest: newer.oldest },
    });
  });
  return { months, topics: sorted.filter(({ route }) => !isMonthRoute(route)), links };
}
