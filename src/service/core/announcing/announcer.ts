import { nameOf } from "../../../model/tree";
import type { StatusNode } from "../../../model/vocabulary";
import { backoff } from "../../jobs/backoff";
import type { JobRunner } from "../../jobs/job-runner";
import { DAY } from "../../shared/durations";
import { hashOf } from "../../shared/hash";
import { log, logError } from "../../shared/log";
import { pageOf } from "../../site/pages";
import type { PublishedSite } from "../../site/published-site";
import type { Announcement, PendingChange } from "../../store/announcements";
import type { Tables } from "../../store/store";
import type { Channel, Plan } from "../channel";

interface Outcome {
  announcement: Announcement;
  /** One for each channel. */
  plans: Plan<unknown>[];
}

/** Of what readers see. It is stored, so a change to this function would announce every status as edited. */
function fingerprintOf(node: StatusNode): string {
  const { "@id": url, content, title, summary, inReplyTo, attachment, visibility } = node;
  const media = attachment?.map((it) => [nameOf(it.url), it.description]);
  const seen = [url, content, title, summary, inReplyTo, media, ...(visibility ? [visibility] : [])];
  return hashOf(JSON.stringify(seen)).slice(0, 16);
}

/**
 * Turns pending changes into jobs. It compares what is published now with what was last announced, so that doing
 * it twice, or late, sends nothing twice.
 */
export class Announcer {
  /** When to try again, by the status's IRI and on the monotonic clock. */
  private readonly retries = new Map<string, number>();
  private nextDue = 0;

  constructor(
    private readonly siteUrls: readonly string[],
    private readonly published: PublishedSite,
    private readonly store: Tables<"announcements" | "pendingChanges">,
    private readonly jobs: JobRunner,
    private readonly channels: readonly Channel[],
  ) {}

  countPending(): number {
    return this.store.pendingChanges.count(false);
  }

  countHeldDeletions(): number {
    return this.store.pendingChanges.count(true);
  }

  /** Lets the deletions go that waited for the owner's confirmation. Returns their number. */
  releaseDeletions(): number {
    const held = this.store.pendingChanges.list(true);
    this.store.transaction(() => {
      for (const change of held)
        this.store.pendingChanges.set({ ...change, isHeld: false, since: Date.now() });
    });
    this.nextDue = 0;
    return held.length;
  }

  /** Does nothing unless `hasNewChanges`, or a retry is due. */
  async announce(hasNewChanges: boolean, signal?: AbortSignal): Promise<void> {
    if (hasNewChanges) this.retries.clear();
    else if (this.nextDue > performance.now()) return;
    this.nextDue = Infinity;
    for (const channel of this.channels) {
      const reason = await channel.reasonToWait?.();
      if (reason) return log(reason);
    }
    for (const change of this.store.pendingChanges.list(false)) {
      if (signal?.aborted) return;
      if ((this.retries.get(change.identifier) ?? 0) <= performance.now())
        this.carryOut(change, await this.plan(change).catch(logError));
      this.nextDue = Math.min(this.nextDue, this.retries.get(change.identifier) ?? Infinity);
    }
  }

  /** Nothing for a status that git has and the site does not, as while the hook moves it. */
  private async plan(change: PendingChange): Promise<Outcome | undefined> {
    const { identifier } = change;
    const [node, known] = [this.published.statusWith(identifier), this.store.announcements.get(identifier)];
    const was: Announcement = known ?? { identifier, state: "quiet", channels: {} };
    const before = was.page ?? change.before;
    if (!node) {
      if (change.change !== "removed") return undefined;
      if (was.state === "deleted") return { announcement: was, plans: [] };
      const plans = this.channels.map((it) =>
        it.statusRemoved({ identifier, before }, was.channels[it.name]),
      );
      const state = was.state === "announced" ? "deleted" : "quiet";
      return { announcement: { identifier, state, channels: was.channels }, plans };
    }
    const isNew = known ? known.state === "deleted" : change.change === "added";
    const state = isNew || was.state === "announced" ? "announced" : "quiet";
    const [fingerprint, after] = [
      fingerprintOf(node),
      pageOf(this.siteUrls, node["@id"], node.content, node.inReplyTo),
    ];
    const hasChanged =
      fingerprint !== was.fingerprint && (state === "announced" || change.change === "edited");
    const plans: Plan<unknown>[] = [];
    for (const channel of this.channels)
      plans.push(
        await channel.statusPublished({ node, isNew, hasChanged, before, after }, was.channels[channel.name]),
      );
    return { announcement: { ...was, state, fingerprint, page: after }, plans };
  }

  private carryOut({ identifier, since }: PendingChange, outcome: Outcome | void): void {
    const { announcement, plans = [] } = outcome ?? {};
    const age = Date.now() - since;
    const isFinished = age > DAY || (announcement && !plans.some((it) => it.isIncomplete));
    this.store.transaction(() => {
      if (announcement) {
        const states = plans.map(({ state }, index) => [this.channels[index]?.name, state]);
        const channels = { ...announcement.channels, ...(Object.fromEntries(states) as object) };
        this.store.announcements.set({ ...announcement, channels });
      }
      for (const job of plans.flatMap((it) => it.jobs)) this.jobs.add(job);
      if (isFinished) this.store.pendingChanges.delete(identifier);
    });
    if (isFinished) this.retries.delete(identifier);
    else this.retries.set(identifier, performance.now() + backoff(age));
  }
}
