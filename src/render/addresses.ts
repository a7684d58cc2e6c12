import { longRoute, publishedRoute, ROUTES, tagRoute } from "../model/routes";
import { basePathOf, type Site } from "../model/site";

/** Turns routes into root-relative links, so that a site also works when previewed on another host. */
export class Addresses {
  readonly basePath: string;

  constructor(private readonly site: Site) {
    this.basePath = basePathOf(site.url);
  }

  page(route: string): string {
    const { layout, permalinks } = this.site;
    // Static hosts serve a page at its directory, and some cannot redirect to add the slash. A server configured for
    // x_status_git of 2022 can, but drops the search query when it does.
    const needsSlash =
      layout === "static" ? route !== ROUTES.home : permalinks === "short" && route === ROUTES.search;
    return this.file(route) + (needsSlash ? "/" : "");
  }

  tag(name: string): string {
    return this.page(tagRoute(this.site, name));
  }

  file(route: string): string {
    return this.basePath + publishedRoute(this.site.permalinks, route);
  }

  routeOf(url: string): string {
    const route = url.slice(this.site.url.length);
    return this.site.permalinks === "short" ? longRoute(route) : route;
  }
}
