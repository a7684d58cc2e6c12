import { ROUTES } from "../model/routes";
import { basePathOf, type Site } from "../model/site";

/** Turns routes into links. Links start at the host, so a site also works when previewed elsewhere. */
export class Addresses {
  readonly basePath: string;

  constructor(private readonly site: Site) {
    this.basePath = basePathOf(site.url);
  }

  /** File hosts keep a page at its directory, and some cannot redirect there. */
  page(route: string): string {
    return this.basePath + route + (this.site.layout === "static" && route !== ROUTES.home ? "/" : "");
  }

  file(route: string): string {
    return this.basePath + route;
  }

  routeOf(url: string): string {
    return url.slice(this.site.url.length);
  }
}
