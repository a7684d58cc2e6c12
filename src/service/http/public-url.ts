import type { Context } from "hono";

/** The one of `siteUrls` whose host was asked, or else the first, which is the present one. */
export function askedSiteUrl(siteUrls: readonly string[], requestUrl: string): string {
  const { host } = new URL(requestUrl);
  return siteUrls.find((url) => new URL(url).host === host) ?? siteUrls[0] ?? "";
}

/** The address that the sender asked for. The web server passes on its path and query, and maybe not its host. */
export function publicUrlOf(siteUrls: readonly string[], { req }: Context): URL {
  const { pathname, search } = new URL(req.url);
  return new URL(new URL(askedSiteUrl(siteUrls, req.url)).origin + pathname + search);
}
