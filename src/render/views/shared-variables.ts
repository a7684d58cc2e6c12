import { wholeHandle } from "../../model/account";
import { DOCUMENT_TYPES, FEED_FORMATS, ROUTES } from "../../model/routes";
import { SERVICE_LINKS } from "../../model/service-routes";
import type { Site } from "../../model/site";
import type { Addresses } from "../addresses";
import { directionOfLanguage } from "../text/direction";
import { Html } from "../text/html";
import type { FeedVariables, SharedVariables } from "./variables";
import { wordVariables } from "./word-variables";

const FEED_NAMES = { atom: "Atom", rss: "RSS", json: "JSON Feed" };

export function sharedVariables(site: Site, addresses: Addresses): SharedVariables {
  const feedsAt = (route: string): FeedVariables[] =>
    FEED_FORMATS.filter((format) => !site.replaced.includes(`${route}.${format}`)).map((format) => ({
      name: FEED_NAMES[format],
      type: DOCUMENT_TYPES[format],
      href: addresses.file(`${route}.${format}`),
      url: `${site.url}${route}.${format}`,
    }));
  const [feeds, allFeeds] = [feedsAt(ROUTES.statuses), feedsAt(ROUTES.all)];
  const links = {
    home: addresses.page(ROUTES.home),
    about: addresses.page(ROUTES.about),
    statuses: addresses.page(ROUTES.statuses),
    topics: addresses.page(ROUTES.topics),
    search: addresses.page(ROUTES.search),
    follow: addresses.page(ROUTES.follow),
  };
  return {
    site: {
      title: site.title,
      description: site.description,
      language: site.language,
      direction: directionOfLanguage(site.language),
      url: site.url,
      basePath: addresses.basePath,
      author: site.author && { name: site.author.name, url: site.author.url },
      avatar: site.avatar && addresses.file(site.avatar),
      icon: addresses.file(site.icon),
      header: site.header && addresses.file(site.header),
      links: site.links ?? [],
      fields: (site.fields ?? []).map(({ name, value, html, url }) => ({
        name,
        value,
        content: new Html(html),
        url,
      })),
      handle: site.hasService && site.handle ? wholeHandle(site.handle, site.url) : undefined,
      endpoints: site.hasService
        ? Object.entries(SERVICE_LINKS).map(([rel, route]) => ({ rel, url: site.url + route }))
        : [],
      feeds,
      allFeeds: allFeeds.length > 0 ? allFeeds : feeds,
    },
    links,
    words: { ...wordVariables(site, links, site.title), lang: site.wordsLanguage },
  };
}
