import { tagRoute } from "../../model/routes";
import type { StreamEntry } from "../records";
import type { EntryVariables, Link, NeighboursVariables } from "./variables";
import type { View, Views } from "./views";

/** One page of the site's stream, or of a tag's. */
export interface StreamPage {
  route: string;
  tag: string | undefined;
  /** The tag as a status writes it, with its `#`. */
  spelling: string | undefined;
  /** Newest first. */
  entries: readonly StreamEntry[];
  /** The routes of the pages on either side. */
  older: string | undefined;
  newer: string | undefined;
}

export function pagerVariables(views: Views, older: string | undefined, newer?: string): NeighboursVariables {
  const link = (word: "older" | "newer", route: string | undefined): Link | undefined =>
    route === undefined ? undefined : { name: views.say(word), href: views.addresses.page(route) };
  return { older: link("older", older), newer: link("newer", newer), hasNeighbours: Boolean(older ?? newer) };
}

export function streamView(
  views: Views,
  { route, tag, spelling, entries, older, newer }: StreamPage,
  statuses: EntryVariables[],
): View {
  const dates = [entries.at(-1), entries[0]].map((entry) => entry && views.dates.day(entry.node.created));
  const period = [...new Set(dates)].join(" – ");
  const name = spelling ?? period;
  const feed = tag === undefined ? undefined : views.addresses.file(`${tagRoute(views.site, tag)}.atom`);
  const isLaterPageOfTag = tag !== undefined && newer !== undefined;
  return {
    template: "stream-page",
    variables: {
      name,
      period,
      isTag: tag !== undefined,
      feed,
      statuses,
      ...pagerVariables(views, older, newer),
    },
    route,
    title: isLaterPageOfTag ? `${name} · ${period}` : name,
    feed: feed === undefined ? undefined : { name, href: feed },
  };
}
