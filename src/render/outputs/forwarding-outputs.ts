import { groupBy } from "../../model/group-by";
import { percentDecoded } from "../../model/links";
import { composedRoute } from "../../model/references";
import { idError, publishedRoute, statusFile } from "../../model/routes";
import { nameOf, parentOf } from "../../model/tree";
import { collectionAt, statusesWithPages } from "../decades";
import { forwardingPage } from "../views/forwarding-page";
import { file, group, type Output } from "./output";
import type { CollectionRecord, Move, SiteRecords } from "../records";
import type { SiteTheme } from "../site-theme";

function* pagesOf(
  theme: SiteTheme,
  moves: readonly Move[],
  former: CollectionRecord | undefined,
): Generator<Output> {
  const { layout, permalinks } = theme.site;
  const taken = new Set(statusesWithPages(former).map(({ id }) => id));
  for (const [from, to] of new Map(moves)) {
    const id = percentDecoded(nameOf(from));
    if (!taken.has(id) && !idError(id, layout))
      yield file(statusFile(layout, publishedRoute(permalinks, from)), to, (route) =>
        forwardingPage(theme, route),
      );
  }
}

/** Yields a redirect page at each former permalink, unless another status has taken it. */
export function* forwardingOutputs(theme: SiteTheme, records: SiteRecords): Generator<Output> {
  const all = [...records.decades, ...records.topics, ...records.unadvertised].flatMap(
    ({ summary }) => summary.moves ?? [],
  );
  for (const [route, moves] of groupBy(all, ([from]) => parentOf(composedRoute(from))))
    yield group(`moved from ${route}`, { moves, former: collectionAt(records, route) }, ({ moves, former }) =>
      pagesOf(theme, moves, former),
    );
}
