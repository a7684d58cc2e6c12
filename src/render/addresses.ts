import { longRoute, publishedRoute, ROUTES } from "../model/routes";
import { basePathOf, type Site } from "../model/site";

/** Turns routes into links. Links start at the host, so a site also works when previewed elsewhere. */
export class Addresses {
  readonly basePath: string;

  constructor(private readonly site: Site) {
    this.basePath = basePathOf(site.url);
  }

  page(route: string): string {
    const { layout, permalinks } = this.site;
    // File hosts keep a page at its directory, and some cannot redirect there.
    // A server set up for the 2022 code can, but drops a search's query on the way.
    const needsSlash =
      layout === "static" ? route !== ROUTES.home : permalinks === "short" && route === ROUTES.search;
    return this.file(route) + (needsSlash ? "/" : "");
  }

  file(route: string): string {
    return this.basePath + publishedRoute(this.site.permalinks, route);
  }

  routeOf(url: string): string {
    const route = url.slice(this.site.url.length);
    return this.site.permalinks === "short" ? longRoute(route) : route;
  }
}
