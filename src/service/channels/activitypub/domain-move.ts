import { UserError } from "../../../model/problem";
import type { JobRunner } from "../../jobs/job-runner";
import { hashOf } from "../../shared/hash";
import type { PublishedSite } from "../../site/published-site";
import type { Follower } from "../../store/followers";
import type { Tables } from "../../store/store";
import { activityJob, answerJob } from "./delivery";
import type { Ids } from "./ids";
import type { Profile } from "./profile";

function hashOfFollow({ account, follow = "" }: Follower): string {
  return hashOf(account, follow).slice(0, 16);
}

/**
 * Takes the followers from a former address to the present one. They stay in the list meanwhile, so that their new
 * Follow needs no approval and causes no notification.
 */
export class DomainMove {
  constructor(
    private readonly ids: Ids,
    private readonly store: Tables<"settings" | "followers">,
    private readonly jobs: JobRunner,
    private readonly profile: Pick<Profile, "update">,
    private readonly published: Pick<PublishedSite, "account">,
  ) {}

  /** Whether the followers of `formerUrl` have been sent a Move to the present address. */
  hasTold(formerUrl: string): boolean {
    return this.store.settings.get("leftFor")?.[formerUrl] === this.ids.siteUrl;
  }

  /** Sends the Move, and returns to how many followers. After the first time, only those left behind get it. */
  tell(formerUrl: string): number {
    const [{ settings, followers }, { actor: target, siteUrl }] = [this.store, this.ids];
    const former = this.ids.former.find((it) => it.siteUrl === formerUrl);
    if (!former) throw new UserError(`${formerUrl} is no former address of this site. Nothing was sent.`);
    const account = this.published.account();
    if (!account)
      throw new UserError("the site has no handle, so it has no account to move. Nothing was sent.");
    const { actor } = former;
    const move = {
      id: former.newActivity("move"),
      type: "Move",
      actor,
      object: actor,
      target,
      to: [former.followers],
    };
    return this.store.transaction(() => {
      const told = this.hasTold(formerUrl) ? this.leftBehind() : followers.list();
      // After a move back, the present address is one that was left.
      const others = Object.entries(settings.get("leftFor") ?? {}).filter(([url]) => url !== siteUrl);
      settings.set("leftFor", { ...Object.fromEntries(others), [formerUrl]: siteUrl });
      settings.set("followsBeforeMove", told.map(hashOfFollow));
      const [subject, inboxes] = [`move ${formerUrl}`, [...new Set(told.map(({ inbox }) => inbox))]];
      // snac2 acts on a Move only to an account that it has met. One subject keeps the two in order.
      this.jobs.add(activityJob(this.profile.update(account), subject, inboxes, true));
      this.jobs.add(activityJob(move, subject, inboxes));
      return told.length;
    });
  }

  /** The followers who have not followed again since the last Move. */
  leftBehind(): Follower[] {
    const before = new Set(this.store.settings.get("followsBeforeMove"));
    return before.size > 0 ? this.store.followers.list().filter((it) => before.has(hashOfFollow(it))) : [];
  }

  /** A former actor posts nothing, so it takes no new follower. One who is only mending a follow keeps it. */
  refuseFollow(former: Ids, follower: Follower): void {
    // One subject for all, so that they cannot fill the queue.
    if (!this.store.followers.get(follower.account))
      this.jobs.add(answerJob(former, "Reject", follower, "refused follow"));
  }
}
