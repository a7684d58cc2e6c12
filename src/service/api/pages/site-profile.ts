import { languages } from "status-git:assets";
import { chooseWords, languageFilesFor, LANGUAGES } from "../../../model/language-files";
import type { SiteFields } from "../../../model/site-json";
import { nameOf } from "../../../model/tree";
import type { Wording } from "../../../model/words";
import type { LiveSite } from "../../site/live-site";

/** The site's settings and words, for the service's own pages. */
export interface SiteProfile extends SiteFields, Wording {
  title: string;
  language: string;
}

const cache = new WeakMap<LiveSite, { stamp: string; profile: Promise<SiteProfile> }>();

/** An open app asks every minute, so git is read only when the branch has moved. */
export function readProfile(site: LiveSite): Promise<SiteProfile> {
  const [stamp, cached] = [site.stamp(), cache.get(site)];
  if (cached?.stamp === stamp) return cached.profile;
  const profile = readFromGit(site);
  cache.set(site, { stamp, profile });
  profile.catch(() => cache.delete(site));
  return profile;
}

function readFromGit(site: LiveSite): Promise<SiteProfile> {
  return site.read(async (branch) => {
    const fields = await branch.siteFields();
    const { language = "en", title = new URL(site.url).hostname } = fields;
    const listed = (await branch.committedIn(LANGUAGES)).filter(({ kind }) => kind === "file");
    const own = languageFilesFor(language, new Map(listed.map((entry) => [nameOf(entry.path), entry])));
    const contentOf = await branch.blobs.read(own);
    const files = own.map((entry) => ({ path: entry.path, bytes: contentOf(entry) }));
    return { ...fields, title, language, ...chooseWords(language, languages, files, []) };
  });
}
