// Decides which changes to the live branch other sites are to be told of.
import { changeBareBranch } from "../../../author/git/bare-branch";
import type { Branch } from "../../../author/git/branch";
import { scopeOf } from "../../../git/changed-paths";
import { readStatusesIn } from "../../../git/read-statuses";
import { MAX_UNCONFIRMED_DELETIONS } from "../../../model/account";
import { counted } from "../../../model/count";
import { statusRoute } from "../../../model/routes";
import { contentWriterFor } from "../../../render/text/content";
import { DAY } from "../../shared/durations";
import { log } from "../../shared/log";
import { changesBetween, importedBetween, type StatusSummary } from "../../site/changes";
import type { LiveSite } from "../../site/live-site";
import { pageOf } from "../../site/pages";
import type { PublishedSite } from "../../site/published-site";
import type { Page, PendingChange } from "../../store/announcements";
import type { Tables } from "../../store/store";

/** The commit up to which changes are collected. As a ref, it keeps git from pruning that after a force-push. */
const COLLECTED_REF = "refs/status-git/gathered";

/** Nobody writes more than this between two pushes, so the older ones among them are somebody's archive. */
const MAX_WRITTEN = 100;
const RECENT = 7 * DAY;

export class ChangeCollector {
  constructor(
    private readonly site: LiveSite,
    private readonly published: PublishedSite,
    private readonly store: Tables<"announcements" | "pendingChanges">,
  ) {}

  /** All that is there when the service first starts is old, and never announced. */
  markStart(): Promise<void> {
    return changeBareBranch(this.site.gitDirectory, COLLECTED_REF, async (writer) => {
      // With no starting point, the first commit that is seen becomes it.
      if ((await writer.branch.head()) || (await this.site.hasLostBranch())) return;
      const tip = await this.site.read((branch) => branch.head());
      await writer.branch.advance(
        undefined,
        tip ?? (await writer.commit(await writer.tree(new Map()), undefined, "Start")),
      );
    });
  }

  /** Notes what has changed up to the commit `tip`. After a crash, doing it again notes the same. */
  collect(tip: string): Promise<void> {
    return changeBareBranch(this.site.gitDirectory, COLLECTED_REF, async ({ branch }) => {
      const from = await branch.head();
      if (from === tip) return;
      if (from) await this.collectBetween(branch, from, tip);
      await branch.advance(from, tip);
    });
  }

  private async collectBetween(branch: Branch, from: string, to: string): Promise<void> {
    const { announcements, pendingChanges } = this.store;
    const { added, edited, removed, broken } = await changesBetween(branch, from, to);
    const imported = added.length > 0 ? await importedBetween(branch, from, to) : new Set();
    const isArchive = added.filter(({ identifier }) => !imported.has(identifier)).length > MAX_WRITTEN;
    const isHeld = ({ directory }: StatusSummary): boolean =>
      removed.length > MAX_UNCONFIRMED_DELETIONS || broken.has(directory);
    const areFewEdited = edited.length <= MAX_UNCONFIRMED_DELETIONS;

    const earlierPages = new Map<string, Page | undefined>();
    for (const status of [...(areFewEdited ? edited : []), ...removed.filter((it) => !isHeld(it))])
      earlierPages.set(status.identifier, await this.pageAt(branch, from, status));
    const note = (
      { identifier, instant }: StatusSummary,
      change: PendingChange["change"],
      isHeld?: boolean,
    ): void => {
      const before = pendingChanges.get(identifier)?.before ?? earlierPages.get(identifier);
      pendingChanges.set({ identifier, change, instant, since: Date.now(), isHeld, before });
    };
    const pendingFor = ({ identifier }: StatusSummary): PendingChange["change"] | undefined =>
      pendingChanges.get(identifier)?.change;
    // So that it is not taken for a new one when it comes back.
    const markAsOld = ({ identifier }: StatusSummary): void =>
      announcements.set({ identifier, state: "quiet", channels: {} });

    this.store.transaction(() => {
      for (const status of added) {
        const { identifier, instant } = status;
        const isNew = !imported.has(identifier) && (!isArchive || instant > Date.now() - RECENT);
        // An old status that has come back before anybody was told of its deletion.
        if (!announcements.get(identifier) && pendingFor(status) === "removed") markAsOld(status);
        if (isNew || announcements.get(identifier)) note(status, "added");
      }
      for (const status of edited) {
        if (pendingFor(status) === "added") note(status, "added");
        else if (areFewEdited || announcements.get(status.identifier)?.state === "announced")
          note(status, "edited");
      }
      for (const status of removed) {
        const isKnown = announcements.get(status.identifier) !== undefined;
        if (!isKnown && pendingFor(status) === "added") pendingChanges.delete(status.identifier);
        // With an account, any server may have fetched the status, announced or not.
        else if (isKnown || !isHeld(status) || this.published.account())
          note(status, "removed", isHeld(status));
        else if (removed.length <= MAX_WRITTEN) markAsOld(status);
      }
    });
    const held = removed.length > 0 ? pendingChanges.count(true) : 0;
    if (held > 0) log(`the deletion of ${counted(held)} waits for: status-git account send-deletions`);
  }

  private async pageAt(
    branch: Branch,
    tree: string,
    { directory }: StatusSummary,
  ): Promise<Page | undefined> {
    const { site } = this;
    const { statuses } = await readStatusesIn({ repository: branch, tree, blobs: branch.blobs }, [
      scopeOf(directory),
    ]);
    const [[status], contentOf] = [statuses, await contentWriterFor(statuses, site.url)];
    return status && pageOf(site.urls, site.urlOf(statusRoute(status)), contentOf(status), status.replyTo);
  }
}
