import { servicePages } from "status-git:assets";
import { hashOf } from "../../shared/hash";
import type { SiteProfile } from "./site-profile";

/** Names all that the app's page holds, so that a browser which has had it open for long can tell that it is out of date. */
export function releaseOf({ words, wordsLanguage, markup }: SiteProfile): string {
  return hashOf(servicePages.build, JSON.stringify([words, wordsLanguage, markup])).slice(0, 16);
}
