import { ROUTES } from "../model/routes";
import { Html } from "./html";
import { createRenderer, type Render } from "./template";
import type { Theme } from "./theme";
import { pageTitle, type View, type Views } from "./views";

export interface LayoutOptions {
  /** For files that a server set up for the original serves, as it may serve no stylesheet. */
  selfContained?: boolean;
  /** Makes the page's content from the drawn template. */
  wrap?: (content: Html) => Html;
}

/** Draws whole HTML documents: a view inside `layout.html`. */
export class Layout {
  private readonly render: Render;
  private readonly menus = new Map<string | undefined, object[]>();

  constructor(
    readonly views: Views,
    readonly theme: Theme,
  ) {
    this.render = createRenderer(theme.templates);
    const items = [
      ["Archive", ROUTES.statuses],
      ["Topics", ROUTES.topics],
      ...views.site.pages.map((name) => [pageTitle(name), `/${encodeURIComponent(name)}`] as const),
      ["About", ROUTES.about],
      ["Search", ROUTES.search],
    ] as const;
    for (const current of [undefined, ...items.map(([, route]) => route)]) {
      const menu = items.map(([name, route]) => ({
        name,
        href: views.addresses.page(route),
        isCurrent: route === current,
      }));
      this.menus.set(current, menu);
    }
  }

  draw(view: View, { selfContained, wrap }: LayoutOptions = {}): string {
    const { site, addresses, shared } = this.views;
    const { route, collection, status, title } = view;
    const content = this.render(view.template, shared, view.variables);
    const described =
      collection ?? (route === ROUTES.statuses || route === ROUTES.topics ? route : ROUTES.about);
    // A link preview would show what a content warning hides.
    const image = status?.summary ? undefined : status?.attachment?.find((it) => it["@type"] === "Image");
    const variables = {
      content: wrap ? wrap(content) : content,
      title: title ?? site.title,
      documentTitle: this.views.documentTitle(view),
      description: view.description ?? site.description,
      canonical: route && site.url + route,
      data: route && addresses.file(`${described}.jsonld`),
      feed: collection && {
        name: this.views.collectionTitle(collection),
        href: addresses.file(`${collection}.atom`),
      },
      image: image && {
        url: image.url,
        description: image.description,
        width: image.width,
        height: image.height,
      },
      isStatus: status !== undefined,
      menu: this.menus.get(route) ?? this.menus.get(undefined),
      stylesheet: addresses.file(ROUTES.stylesheet),
      inlineStyle: selfContained && new Html(this.theme.stylesheet.replace(/<\/(?=style)/gi, "<\\/")),
    };
    return this.render("layout", shared, variables).markup;
  }
}
