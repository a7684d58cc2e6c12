// The archive lists every month. Each decade caches its rendered part, so that a push need not render thousands.
import { documentFile, pageFile, ROUTES } from "../../model/routes";
import { spanOf } from "../decades";
import { Html } from "../text/html";
import { collectionNode, statusesDocument } from "../feeds/jsonld";
import { file, type Content, type Output } from "./output";
import type { ArchivePart, CollectionSummary, DecadeRecord } from "../records";
import type { SiteTheme } from "../site-theme";

export function archivePartOf(
  { site, renderer, hasOwnArchive }: SiteTheme,
  summaries: readonly CollectionSummary[],
): ArchivePart {
  const months = summaries.map((summary) => collectionNode(site, summary));
  return {
    items: JSON.stringify(months).slice(1, -1),
    years: hasOwnArchive ? "" : renderer.renderYears(months),
  };
}

function archivePage(theme: SiteTheme, decades: readonly DecadeRecord[]): Content {
  const { site, renderer, shells, hasOwnArchive } = theme;
  const shell = shells.get("statuses.html");
  if (shell) return shell;
  // The owner's template may use the years in any way, so it cannot be assembled from cached parts.
  if (hasOwnArchive) {
    const months = decades.flatMap((it) => it.months()).map(({ summary }) => collectionNode(site, summary));
    return renderer.renderPage(renderer.views.archive(months));
  }
  const total = decades.reduce((sum, { summary }) => sum + summary.count, 0);
  const years = decades.map((it) => it.archivePart("years")).reverse();
  return renderer.renderPage(renderer.views.archive([], total), {
    wrap: (heading) => new Html(heading.markup + years.join("")),
  });
}

export function archiveOutputs(theme: SiteTheme, decades: readonly DecadeRecord[]): Output[] {
  const { site } = theme;
  return [
    file(documentFile(site.layout, ROUTES.statuses, "jsonld"), decades, (all) =>
      statusesDocument(site, spanOf(all), all.map((it) => it.archivePart("items")).join(",")),
    ),
    file(pageFile(ROUTES.statuses), decades, (all) => archivePage(theme, all)),
  ];
}
