import { basePathOf } from "../../../model/site";

/** Returns why no app can use a site at this address, if that is so. */
export function whyNoApps(siteUrl: string): string | undefined {
  if (basePathOf(siteUrl) === "") return undefined;
  return `Mastodon apps look for a site at the top of its host, and this one is at ${siteUrl}. Give it a host of its own to use them.`;
}
