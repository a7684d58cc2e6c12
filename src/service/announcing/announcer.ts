import { setTimeout as sleep } from "node:timers/promises";
import { loadCache } from "../../build/cache/cache";
import { messageOf, type Problem } from "../../model/problem";
import { parseSiteJson, SITE_JSON } from "../../model/site-json";
import { log } from "../shared/log";
import { nextTry } from "../queue/courier";
import type { Service } from "../service";
import { gatherNews, markWhatIsOld } from "./gather-news";
import type { News } from "./ledger";
import { planPresence, planRemoval, type Plan } from "./plan";

const [TICK, SECOND, MINUTE, DAY] = [200, 1000, 60_000, 86_400_000];
/** A push runs the hook itself, and its report must go to the person pushing. Other ways to move the branch do not. */
const HOOK_AWAITED = 5 * SECOND;

/** Tells others of what is published, however it reached the live branch. */
export class Announcer {
  private branchStamp = "";
  private newsStamp: bigint | undefined;
  private nextDue = Infinity;
  private profileDue = 0;

  constructor(private readonly service: Service) {}

  /** Must come before any request is taken, and before the courier starts. */
  async open(): Promise<void> {
    const { ledger, site } = this.service;
    for (const [key, news] of ledger.news.entries(log)) if (news.plan) this.carryOut(key, news, news.plan);
    await markWhatIsOld(site);
  }

  async run(signal: AbortSignal): Promise<void> {
    const { ledger, published } = this.service;
    while (!signal.aborted) {
      let pause = TICK;
      try {
        const hasMoved = await this.followBranch(signal);
        if (hasMoved || this.nextDue <= Date.now() || this.newsStamp !== ledger.news.folder.stamp())
          await this.tellNews(signal);
        if (published.account() && (hasMoved || this.profileDue <= Date.now()))
          this.profileDue = (await (await this.service.fediverse()).announceProfile())
            ? Infinity
            : Date.now() + 60 * MINUTE;
        published.rest();
      } catch (error) {
        log(`error: ${messageOf(error)}`);
        [this.branchStamp, pause] = ["", MINUTE];
      }
      await sleep(pause, undefined, { signal }).catch(() => undefined);
    }
  }

  private async followBranch(signal: AbortSignal): Promise<boolean> {
    const { site } = this.service;
    const stamp = site.stamp();
    if (stamp === this.branchStamp) return false;
    const [tip, tree] = await site.read(async (branch) => [
      await branch.head(),
      (await branch.committedTree())?.tree,
    ]);
    const isPublished = (): boolean => tree === undefined || loadCache(site.settings)?.tree === tree;
    for (const end = Date.now() + HOOK_AWAITED; !isPublished(); await sleep(TICK)) {
      if (signal.aborted || site.stamp() !== stamp) return false;
      // After a failure, the timekeeper tries again.
      if (Date.now() < end || site.hook.failure) continue;
      if (!(await site.hook.releaseDue())) break;
    }
    if (tip) await gatherNews(this.service, tip);
    this.branchStamp = stamp;
    return true;
  }

  private async tellNews(signal: AbortSignal): Promise<void> {
    const { ledger, courier } = this.service;
    [this.newsStamp, this.nextDue] = [ledger.news.folder.stamp(), Infinity];
    if (await this.isAccountAway())
      return log("site.json has lost its handle by a fault, so nothing is sent until that is mended");
    const all = [...ledger.news.entries(log)].filter(([, { isHeld }]) => !isHeld);
    for (const [key, news] of all.sort(([, a], [, b]) => a.instant - b.instant)) {
      if (signal.aborted) return;
      if (news.notBefore && news.notBefore > Date.now()) {
        this.nextDue = Math.min(this.nextDue, news.notBefore);
        continue;
      }
      const plan = await this.planFor(news).catch((error: unknown) => log(`error: ${messageOf(error)}`));
      if (plan) ledger.news.set(key, { ...news, plan });
      this.carryOut(key, news, plan ?? undefined);
      courier.look();
    }
  }

  /** A typo must not pass for the owner's wish to be followed no more. */
  private async isAccountAway(): Promise<boolean> {
    const { published, identity, site } = this.service;
    if (published.account() || identity.profiles.keys().length === 0) return false;
    const [bytes, problems] = [await site.read((branch) => branch.readFile(SITE_JSON)), [] as Problem[]];
    return !bytes || parseSiteJson(bytes, problems).handle !== undefined || problems.length > 0;
  }

  /** Nothing for a status that git has and the site does not, as while the hook moves it. */
  private async planFor(news: News): Promise<Plan | undefined> {
    const node = this.service.published.statusWith(news.identifier);
    if (node) return planPresence(this.service, news, node);
    return news.change === "removed" ? planRemoval(this.service, news) : undefined;
  }

  /** It can be repeated after a crash, since no job of the plan starts before the plan is gone. */
  private carryOut(key: string, news: News, plan: Plan | undefined): void {
    const { ledger, jobs } = this.service;
    if (plan) ledger.told.set(key, plan.told);
    for (const job of plan?.jobs ?? []) jobs.add(job);
    if (plan?.isFinal || Date.now() - news.since > DAY) return void ledger.news.delete(key);
    const notBefore = nextTry(news.since);
    ledger.news.set(key, { ...news, plan: undefined, notBefore });
    this.nextDue = Math.min(this.nextDue, notBefore);
  }
}
