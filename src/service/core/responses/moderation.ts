import { setImmediate as nextTurn } from "node:timers/promises";
import { counted } from "../../../model/count";
import type { Decision } from "../../wire/listed-response";
import { quoted, UserError } from "../../../model/problem";
import type { PublishedSite } from "../../site/published-site";
import { digestOf } from "../../store/response-keys";
import type { ResponseState, StoredResponse } from "../../store/responses";
import type { Tables } from "../../store/store";
import { Refusal } from "../errors";
import type { Silencing } from "../following/silencing";
import { isPublishable, type ResponseIntake } from "./intake";
import type { ResponsePublisher } from "./publisher";
import { blockableNames, canonicalWho, hostNamedBy, type Rules, type Someone } from "./rules";

const SHORT_ID = /^[\da-f]{4,8}$/;
const countOf = (count: number): string => counted(count, "response", "responses");

/** What the owner decides about responses and their authors, from the terminal and from the app alike. */
export class Moderation {
  constructor(
    private readonly store: Tables<"responses" | "tombstones" | "unpublishedChanges" | "checkpoint">,
    private readonly rules: Rules,
    private readonly intake: ResponseIntake,
    private readonly publisher: ResponsePublisher,
    private readonly published: PublishedSite,
    private readonly silencing: Pick<Silencing, "cutOff">,
  ) {}

  /** `names` are identifiers or `--all`, or else accounts and hosts. Returns a line for each outcome, once the site shows it. */
  async decide(decision: Decision, names: readonly string[]): Promise<string[]> {
    const isAll = names[0] === "--all";
    return this.publishing(async () => {
      if (decision === "approve")
        return [await this.approve(isAll ? this.allWaiting() : [names.map((id) => this.publishable(id))])];
      if (decision === "reject")
        return [await this.reject(isAll ? this.allWaiting() : [names.map((id) => this.named(id))])];
      const lines: string[] = [];
      for (const name of names) lines.push(await this[decision](name));
      return lines;
    });
  }

  /** Makes decisions on the responses as git has them, and returns once the site shows the outcome. */
  async publishing<T>(decide: () => Promise<T>): Promise<T> {
    await this.publisher.refresh();
    try {
      return await decide();
    } finally {
      // Also what was decided before a name that is wrong.
      await this.publisher.publish();
      this.store.checkpoint();
    }
  }

  private allWaiting(): Iterable<StoredResponse[]> {
    return this.store.responses.batches("waiting");
  }

  named(id: string, state?: ResponseState): StoredResponse {
    const all = SHORT_ID.test(id) ? this.store.responses.withShortIdStart(id) : [];
    const [found, other] = all.filter((it) => !state || it.state === state);
    if (other) throw new UserError(`${quoted(id)} fits several responses. Give all of it.`);
    if (found) return found;
    throw new Refusal(
      "gone",
      `no response is ${quoted(id)}. It may have been edited or deleted since: see status-git responses.`,
    );
  }

  private publishable(id: string): StoredResponse {
    const found = this.named(id, "waiting");
    if (isPublishable(found) && !this.published.statusWith(found.status))
      throw new UserError(`${id} is about a status that is deleted, so it cannot be published.`);
    if (isPublishable(found)) return found;
    const cause = found.isPublic ? "is about no status" : "is not public";
    throw new UserError(`${id} ${cause}, so it can never be published. Once you have read it, reject it.`);
  }

  /** One transaction for each batch, with other requests answered in between. */
  async forEach(
    batches: Iterable<StoredResponse[]>,
    change: (response: StoredResponse) => void,
  ): Promise<void> {
    for (const batch of batches) {
      this.store.transaction(() => new Map(batch.map((it) => [it.key, it])).forEach(change));
      await nextTurn();
    }
  }

  async approve(batches: Iterable<StoredResponse[]>): Promise<string> {
    let [approved, left] = [0, 0];
    const isOnSite = new Map<string, boolean>();
    await this.forEach(batches, (response) => {
      const { status } = response;
      if (!isPublishable(response)) return void left++;
      if (!isOnSite.has(status)) isOnSite.set(status, this.published.statusWith(status) !== undefined);
      if (!isOnSite.get(status)) return;
      this.store.responses.approve(response.key);
      this.store.unpublishedChanges.add(response.key);
      approved++;
    });
    return `published ${countOf(approved)}${left > 0 ? `, and left ${left} that can never be` : ""}.`;
  }

  async reject(batches: Iterable<StoredResponse[]>): Promise<string> {
    let removed = 0;
    await this.forEach(batches, (response) => {
      this.store.tombstones.addRejection(response.key, digestOf(response));
      this.intake.withdraw([response.key]);
      removed++;
    });
    return `removed ${countOf(removed)}.`;
  }

  /** Takes responses off the site. They wait again. */
  unpublish(batches: Iterable<StoredResponse[]>): Promise<void> {
    return this.forEach(batches, ({ key }) => {
      this.store.responses.unapprove(key);
      this.store.unpublishedChanges.add(key);
    });
  }

  private whoIs(written: string): string {
    return canonicalWho(SHORT_ID.test(written) ? this.named(written).author.account : written);
  }

  async trust(written: string): Promise<string> {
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

  /** A page that names no home of its author's has only itself as an account, so its whole site is blocked. */
  private senderOf(written: string): string {
    const { via, url, source, author } = SHORT_ID.test(written)
      ? this.named(written)
      : ({} as Partial<StoredResponse>);
    if (via !== "webmention" || !author || !source || !url) return this.whoIs(written);
    // A bridge's host also carries everybody else's copies.
    if (new URL(url).host !== new URL(source).host) return canonicalWho(author.url);
    return canonicalWho(author.handle.includes("/") ? author.account : new URL(author.account).host);
  }

  private block(written: string): string {
    const who = this.senderOf(written);
    const [isBlocked, host] = [(it: Someone): boolean => blockableNames(it).includes(who), hostNamedBy(who)];
    const keys = new Set(
      this.store.responses.authorsOn(host).flatMap(({ key, author }) => (isBlocked(author) ? key : [])),
    );
    if (SHORT_ID.test(written)) keys.add(this.named(written).key);
    const { followers, follows } = this.store.transaction(() => {
      this.rules.set({ who, verdict: "block" });
      this.intake.withdraw([...keys]);
      return this.silencing.cutOff(who);
    });
    const removed = `${countOf(keys.size)} and ${counted(followers, "follower", "followers")}`;
    const unfollowed = follows > 0 ? ` You no longer follow ${counted(follows, "account", "accounts")}.` : "";
    return `blocked ${who}, and removed ${removed}.${unfollowed}`;
  }
}
