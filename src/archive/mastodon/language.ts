import { canonicalLanguage } from "../../model/words";

/** Older archives write the keys of `contentMap` in camel case, as in `zhCn`. */
function languageTagOf(key: string): string | undefined {
  const dashed = key.replace(/^([a-z]{2,3})(?=[A-Z])/, "$1-");
  // Cantonese has a code of its own, and `zh-yue` is no longer a valid tag.
  const tag = canonicalLanguage(dashed.replace(/^zh[-_]yue$/i, "yue"));
  return tag === "und" ? undefined : tag;
}

/** Returns the language of `html`, unless it is unknown or is the site's. */
export function languageOf(
  html: string,
  contentMap: Readonly<Record<string, string>> = {},
  siteLanguage: string,
): string | undefined {
  const entries = Object.entries(contentMap);
  const [key] = (entries.length === 1 ? entries[0] : entries.find(([, content]) => content === html)) ?? [];
  const tag = key && languageTagOf(key);
  // Mastodon's `en` says no less of a post on a site in `en-GB`.
  return tag && !`${siteLanguage}-`.startsWith(`${tag}-`) ? tag : undefined;
}
