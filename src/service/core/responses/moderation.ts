import { setImmediate as nextTurn } from "node:timers/promises";
import { counted } from "../../../model/count";
import type { Decision } from "../../wire/listed-response";
import { quoted, UserError } from "../../../model/problem";
import type { JobRunner } from "../../jobs/job-runner";
import { digestOf } from "../../store/response-keys";
import type { ResponseState, StoredResponse } from "../../store/responses";
import type { Tables } from "../../store/store";
import type { Channel } from "../channel";
import { isPublishable, type ResponseIntake } from "./intake";
import type { ResponsePublisher } from "./publisher";
import { blockableNames, canonicalWho, hostNamedBy, type Rules } from "./rules";

const SHORT_ID = /^[\da-f]{4,8}$/;
const countOf = (count: number): string => counted(count, "response", "responses");

/** What the owner decides about responses and their authors, from the terminal and from the writing page alike. */
export class Moderation {
  constructor(
    private readonly store: Tables<
      "responses" | "tombstones" | "unpublishedChanges" | "followers" | "checkpoint"
    >,
    private readonly rules: Rules,
    private readonly intake: ResponseIntake,
    private readonly publisher: ResponsePublisher,
    private readonly jobs: JobRunner,
    private readonly channels: readonly Channel[],
  ) {}

  /** `names` are identifiers or `--all`, or else accounts and hosts. Returns a line for each outcome, once the site shows it. */
  async decide(decision: Decision, names: readonly string[]): Promise<string[]> {
    await this.publisher.refresh();
    const isAll = names[0] === "--all";
    const lines: string[] = [];
    try {
      if (decision === "approve")
        lines.push(await this.approve(isAll ? this.allWaiting() : [names.map((id) => this.publishable(id))]));
      else if (decision === "reject")
        lines.push(await this.reject(isAll ? this.allWaiting() : [names.map((id) => this.named(id))]));
      else for (const name of names) lines.push(await this[decision](name));
    } finally {
      // Also what was decided before a name that is wrong.
      await this.publisher.publish();
    }
    this.store.checkpoint();
    return lines;
  }

  private allWaiting(): Iterable<StoredResponse[]> {
    return this.store.responses.batches("waiting");
  }

  private named(id: string, state?: ResponseState): StoredResponse {
    const all = SHORT_ID.test(id) ? this.store.responses.withShortIdStart(id) : [];
    const [found, other] = all.filter((it) => !state || it.state === state);
    if (other) throw new UserError(`${quoted(id)} fits several responses. Give all of it.`);
    if (found) return found;
    throw new UserError(
      `no response is ${quoted(id)}. It may have been edited or deleted since: see status-git responses.`,
    );
  }

  private publishable(id: string): StoredResponse {
    const found = this.named(id, "waiting");
    if (isPublishable(found)) return found;
    const cause = found.isPublic ? "is about no status" : "is not public";
    throw new UserError(`${id} ${cause}, so it can never be published. Once you have read it, reject it.`);
  }

  /** One transaction for each batch, with other requests answered in between. */
  private async forEach(
    batches: Iterable<StoredResponse[]>,
    change: (response: StoredResponse) => void,
  ): Promise<void> {
    for (const batch of batches) {
      this.store.transaction(() => new Map(batch.map((it) => [it.key, it])).forEach(change));
      await nextTurn();
    }
  }

  private async approve(batches: Iterable<StoredResponse[]>): Promise<string> {
    let [approved, left] = [0, 0];
    await this.forEach(batches, (response) => {
      if (!isPublishable(response)) return void left++;
      this.store.responses.approve(response.key);
      this.store.unpublishedChanges.add(response.key);
      approved++;
    });
    return `published ${countOf(approved)}${left > 0 ? `, and left ${left} that can never be` : ""}.`;
  }

  private async reject(batches: Iterable<StoredResponse[]>): Promise<string> {
    let removed = 0;
    await this.forEach(batches, (response) => {
      this.store.tombstones.addRejection(response.key, digestOf(response));
      this.intake.withdraw([response.key]);
      removed++;
    });
    return `removed ${countOf(removed)}.`;
  }

  private whoIs(written: string): string {
    return canonicalWho(SHORT_ID.test(written) ? this.named(written).author.account : written);
  }

  private async trust(written: string): Promise<string> {
    const [who, { responses }] = [this.whoIs(written), this.store];
    if (!/^@|^https?:/.test(who))
      throw new UserError(
        `anyone may have an account at ${who}. Trust one account, by a response of theirs or its address.`,
      );
    this.rules.set({ who, verdict: "trust" });
    const theirs = responses
      .authorsOn(hostNamedBy(who))
      .flatMap(({ key, author }) => (this.rules.trusts(author) ? (responses.get(key) ?? []) : []));
    return `trusting ${who}: ${await this.approve([theirs.filter(({ state }) => state === "waiting")])}`;
  }

  private block(written: string): string {
    const [who, { responses, followers }] = [this.whoIs(written), this.store];
    const theirs = responses
      .authorsOn(hostNamedBy(who))
      .filter(({ author }) => blockableNames(author).includes(who));
    const removed = followers.list().filter((follower) => blockableNames(follower).includes(who));
    this.store.transaction(() => {
      this.rules.set({ who, verdict: "block" });
      this.intake.withdraw(theirs.map(({ key }) => key));
      for (const follower of removed) {
        followers.delete(follower.account);
        for (const job of this.channels.flatMap((it) => it.followerRemoved?.(follower) ?? []))
          this.jobs.add(job);
      }
    });
    return `blocked ${who}, and removed ${countOf(theirs.length)} and ${counted(removed.length, "follower", "followers")}.`;
  }
}
