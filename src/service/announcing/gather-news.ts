import type { Branch } from "../../author/git/branch";
import { changeBareBranch } from "../../author/git/bare-branch";
import { scopeOf } from "../../git/changed-paths";
import { readStatusesIn } from "../../git/read-statuses";
import { MOST_DELETIONS_UNASKED } from "../../model/account";
import { counted } from "../../model/count";
import { statusRoute } from "../../model/routes";
import { contentWriterFor } from "../../render/text/content";
import type { LiveSite } from "../site/live-site";
import { log } from "../shared/log";
import type { Service } from "../service";
import { pageOf } from "../channels/webmention/send";
import { changesBetween, importedBetween, type Version } from "../site/changes";
import { keyOf, neverTold, type News, type Page } from "./ledger";

/** The commit up to which the news is gathered. As a ref, it keeps git from pruning that after a force-push. */
const GATHERED_REF = "refs/status-git/gathered";

/** Nobody writes more than this between two pushes, so older ones among them are somebody's archive. */
const MOST_WRITTEN = 100;
const RECENT = 7 * 86_400_000;

async function pageAt(
  { site }: Service,
  branch: Branch,
  tree: string,
  { directory }: Version,
): Promise<Page | undefined> {
  const { statuses } = await readStatusesIn({ repository: branch, tree, blobs: branch.blobs }, [
    scopeOf(directory),
  ]);
  const [[status], contentOf] = [statuses, await contentWriterFor(statuses, site.url)];
  return status && pageOf(site.url, site.urlOf(statusRoute(status)), contentOf(status), status.replyTo);
}

async function gatherBetween(service: Service, branch: Branch, from: string, to: string): Promise<void> {
  const { ledger } = service;
  const { added, edited, removed, broken } = await changesBetween(branch, from, to);
  const pendingOf = ({ identifier }: Version): News | undefined => ledger.newsOf(identifier);
  const note = ({ identifier, instant }: Version, change: News["change"], more?: Partial<News>): void =>
    ledger.news.set(keyOf(identifier), { identifier, change, instant, since: Date.now(), ...more });
  const earlierPage = async (version: Version): Promise<Page | undefined> =>
    pendingOf(version)?.before ?? pageAt(service, branch, from, version);

  const imported = added.length > 0 ? await importedBetween(branch, from, to) : new Set();
  const written = added.filter(({ identifier }) => !imported.has(identifier));
  const isNew = ({ identifier, instant }: Version): boolean =>
    !imported.has(identifier) && (written.length <= MOST_WRITTEN || instant > Date.now() - RECENT);
  for (const version of added)
    if (isNew(version) || (ledger.of(version.identifier)?.state ?? "fetched") !== "fetched")
      note(version, "added");

  for (const version of edited) {
    const isKnown = ledger.of(version.identifier)?.state === "announced";
    if (pendingOf(version)?.change === "added") note(version, "added");
    else if (isKnown || edited.length <= MOST_DELETIONS_UNASKED)
      note(version, "edited", { before: await earlierPage(version) });
  }

  const areMany = removed.length > MOST_DELETIONS_UNASKED;
  for (const version of removed) {
    const [key, told] = [keyOf(version.identifier), ledger.of(version.identifier)];
    const isHeld = areMany || broken.has(version.directory);
    if (!told && pendingOf(version)?.change === "added") ledger.news.delete(key);
    else if (told || !isHeld)
      note(version, "removed", { isHeld, before: told ? undefined : await earlierPage(version) });
    // So that it is not taken for a new one if it comes back.
    else if (removed.length <= MOST_WRITTEN) ledger.told.set(key, neverTold(version.identifier));
  }
  const held = removed.length > 0 ? ledger.held(log).length : 0;
  if (held > 0) log(`the deletion of ${counted(held)} waits for: status-git account send-deletions`);
}

/** All that is there when the service first starts is old. With no commit yet, that is nothing. */
export function markWhatIsOld(site: LiveSite): Promise<void> {
  return changeBareBranch(site.gitDirectory, GATHERED_REF, async (writer) => {
    if (await writer.branch.head()) return;
    const tip = await site.read((branch) => branch.head());
    await writer.branch.advance(
      undefined,
      tip ?? (await writer.commit(await writer.tree(new Map()), undefined, "Start")),
    );
  });
}

/** Notes what has changed up to the commit `tip`. */
export function gatherNews(service: Service, tip: string): Promise<void> {
  return changeBareBranch(service.site.gitDirectory, GATHERED_REF, async ({ branch }) => {
    const from = await branch.head();
    if (from === tip) return;
    if (from) await gatherBetween(service, branch, from, tip);
    await branch.advance(from, tip);
  });
}
