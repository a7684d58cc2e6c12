import type { Context } from "hono";

/** The address that the sender asked for. The web server passes on its path and query, and maybe not its host. */
export function publicUrlOf(siteUrl: string, { req }: Context): URL {
  const { pathname, search } = new URL(req.url);
  return new URL(new URL(siteUrl).origin + pathname + search);
}
