import { extraPageRoute, ROUTES, unlistedDataRoute } from "../../model/routes";
import { urlOf } from "../../model/site";
import type { CollectionNode, StatusNode } from "../../model/vocabulary";
import { Html } from "../text/html";
import { previewOf } from "../pictures";
import { createRenderer, type Render } from "./template";
import type { TemplateSet } from "./template-set";
import type { LayoutVariables } from "./variables";
import { pageTitle, type View, type Views } from "./views";

export interface FrameOptions {
  /** Inlines the stylesheet, which a server configured for x_status_git may not serve. */
  selfContained?: boolean;
  /** Transforms the rendered template into the page's content. */
  wrap?: (content: Html) => Html;
}

/** Draws whole HTML documents: a view inside `layout.html`. */
export class PageRenderer {
  /** Renderers for the pages that the menu marks as current, by route. All other pages share one. */
  private readonly renderers = new Map<string, Render>();
  private readonly render: Render;

  constructor(
    readonly views: Views,
    readonly templateSet: TemplateSet,
  ) {
    const sourcePages = views.site.menu ?? [];
    const hrefOf = (route: string): string =>
      sourcePages.some((it) => it.route === route)
        ? views.addresses.file(route)
        : views.addresses.page(route);
    const items = [
      [views.say("archive"), ROUTES.statuses],
      [views.say("topics"), ROUTES.topics],
      ...views.site.pages.map((name) => [pageTitle(name), extraPageRoute(name)] as const),
      ...sourcePages.map(({ name, route }) => [name, route] as const),
      [views.say("about"), ROUTES.about],
      ...(views.site.replaced.includes(ROUTES.follow) ? [] : [[views.say("follow"), ROUTES.follow] as const]),
      [views.say("search"), ROUTES.search],
    ] as const;
    const rendererAt = (current?: string): Render => {
      const menu = items.map(([name, route]) => ({
        name,
        href: hrefOf(route),
        isCurrent: route === current,
      }));
      return createRenderer(templateSet.templates, {
        ...views.shared,
        menu,
        stylesheet: views.addresses.file(ROUTES.stylesheet),
      });
    };
    this.render = rendererAt();
    for (const [, route] of items) this.renderers.set(route, rendererAt(route));
  }

  renderEntry(node: StatusNode): string {
    return this.render("entry", this.views.entry(node)).markup;
  }

  /** Renders only the list of years, the last part of the built-in archive template. */
  renderYears(months: readonly CollectionNode[]): string {
    const statuses = this.templateSet.templates.statuses?.slice(-1) ?? [];
    return createRenderer({ statuses }, this.views.shared)("statuses", this.views.archiveVariables(months))
      .markup;
  }

  renderPage(view: View, { selfContained, wrap }: FrameOptions = {}): string {
    const { site, addresses } = this.views;
    const { route, collection, status, title } = view;
    const content = this.render(view.template, view.variables);
    const described =
      collection ?? (route === ROUTES.statuses || route === ROUTES.topics ? route : ROUTES.about);
    const isUnlisted = status?.visibility === "unlisted";
    // A link preview would show what a content warning hides.
    const image = status?.summary ? undefined : status?.attachment?.find((it) => it["@type"] === "Image");
    const variables: LayoutVariables = {
      content: wrap ? wrap(content) : content,
      title: title ?? site.title,
      documentTitle: this.views.documentTitle(view),
      description: view.description ?? site.description,
      canonical: route && urlOf(site, route),
      data: route && addresses.file(isUnlisted ? unlistedDataRoute(route) : `${described}.jsonld`),
      feed:
        collection === undefined
          ? view.feed
          : {
              name: this.views.collectionTitle(collection),
              href: addresses.file(`${collection}.atom`),
            },
      image: image && {
        url: image.url,
        description: image.description,
        width: image.width,
        height: image.height,
        preview: previewOf(image),
      },
      isStatus: status !== undefined,
      isUnlisted,
      isHome: route === ROUTES.home,
      inlineStyle: selfContained
        ? new Html(this.templateSet.stylesheet.replace(/<\/(?=style)/gi, "<\\/"))
        : undefined,
    };
    return (this.renderers.get(route ?? "") ?? this.render)("layout", variables).markup;
  }
}
