import { StrangerResponse } from "../../../model/response";
import { DAY, HOUR } from "../../shared/durations";
import { log } from "../../shared/log";
import { hostOf } from "../../store/actors";
import { categoryOf, digestOf, type Category, type ReceivedResponse } from "../../store/response-keys";
import type { Tables } from "../../store/store";
import type { NotificationKind } from "../../wire/posts";
import { LimitReached } from "../errors";
import type { Notifier } from "../notifying/notifier";
import type { Overflows } from "../overflows";
import type { ResponsePublisher } from "./publisher";
import type { Rules } from "./rules";

export type WaitingLimits = Record<Category, { fromOneHost: number; inAll: number }>;

const MAX_WAITING: WaitingLimits = {
  reaction: { fromOneHost: 50_000, inAll: 200_000 },
  reply: { fromOneHost: 2500, inAll: 10_000 },
  message: { fromOneHost: 2500, inAll: 10_000 },
};
/** For so long, the page of a published Webmention may be out of reach before it counts as gone. */
const UNREACHABLE_DAYS = 20;

export function isPublishable({ isPublic, status }: ReceivedResponse): boolean {
  return isPublic && status !== "";
}

/** What the owner is told of a response, where that is more than its kind. */
export interface News {
  kind?: NotificationKind;
  text?: string;
}

/** Takes in other people's responses, their edits and their deletions. Each is stored when its method returns. */
export class ResponseIntake {
  constructor(
    private readonly store: Tables<"responses" | "tombstones" | "unpublishedChanges">,
    private readonly rules: Rules,
    private readonly publisher: ResponsePublisher,
    private readonly overflows: Overflows,
    private readonly notifier: Notifier,
    private readonly limits = MAX_WAITING,
  ) {}

  /** It waits for the owner, unless its author is trusted. Receiving the same response twice changes nothing. */
  receive(key: string, arrived: ReceivedResponse, news: News = {}): void {
    const { responses, tombstones } = this.store;
    const response = { ...arrived, ...StrangerResponse.parse(arrived) };
    const { author, source, url, isPublic } = response;
    if (this.rules.blocks(author) || tombstones.isWithdrawn(author.account, source)) return;
    const earlier = responses.get(key);
    if (earlier?.state === "approved" && isPublic && digestOf(earlier) === digestOf(response)) return;
    if (tombstones.isRejected(digestOf(response), key)) return this.withdraw([key]);
    // Sites like ours send both. An account says more than a Webmention, but what is published stays.
    const twin = earlier ? undefined : responses.twinOf(response);
    if (twin && (twin.via !== "webmention" || twin.state === "approved")) return;
    const isTrusted = isPublishable(response) && this.rules.trusts(author) && !this.mayBeCopy(response);
    // An edit takes the place of its earlier version, unless that waits in another category.
    const category = categoryOf(response);
    const isNewHere = !earlier || categoryOf(earlier) !== category;
    if (isNewHere && !isTrusted && earlier?.state !== "approved") this.ensureRoom(response);
    this.store.transaction(() => {
      if (twin) this.withdraw([twin.key]);
      const { authorId: actorId, postId } = responses.put(key, response, isTrusted ? "approved" : "waiting");
      const kind = category === "message" ? "message" : (news.kind ?? response.kind);
      if (!earlier)
        this.notifier.notify({ key, kind, actorId, postId, about: response.status, text: news.text });
      // Published words that their author has changed come down, until the new ones are approved.
      if (isTrusted || earlier?.state === "approved") this.store.unpublishedChanges.add(key);
      if (isNewHere && category === "message")
        for (const it of [url, source]) tombstones.addPrivateAddress(it);
    });
    if (!isTrusted && !earlier) log(`a ${response.kind} by ${author.handle} waits for: status-git responses`);
    this.publisher.publishSoon();
  }

  /** Whether it is blocked, rejected, or taken back by its author. */
  isUnwanted(key: string, response: StrangerResponse): boolean {
    const { tombstones } = this.store;
    return (
      this.rules.blocks(response.author) ||
      tombstones.isRejected(digestOf(response), key) ||
      tombstones.isWithdrawn(response.author.account, response.source)
    );
  }

  /** Erases responses, published or not, and their notifications. */
  withdraw(keys: readonly string[]): void {
    this.store.transaction(() => {
      for (const key of keys) {
        if (this.store.responses.delete(key) === "approved") this.store.unpublishedChanges.add(key);
        this.notifier.withdraw(key);
      }
    });
    this.publisher.publishSoon();
  }

  /** For the page of a Webmention, since a site that vanishes sends no word. */
  noteReachability(key: string, wasReached: boolean): void {
    const { state, unreachableAt } = this.store.responses.get(key) ?? {};
    if (state !== "approved" || (wasReached && !unreachableAt)) return;
    if (wasReached || !unreachableAt)
      this.store.responses.setUnreachable(key, wasReached ? undefined : Date.now());
    else if (Date.now() - unreachableAt > UNREACHABLE_DAYS * DAY) this.withdraw([key]);
  }

  /** Anyone can send a Webmention for a trusted author's page, and under any number of addresses. */
  private mayBeCopy(response: StrangerResponse): boolean {
    if (response.via !== "webmention") return false;
    const digest = digestOf(response);
    // Without words, the digest of a rejected response would match everybody's.
    if (response.text && this.store.tombstones.isRejected(digest)) return true;
    return this.store.responses.hasApproved(response.author.account, digest);
  }

  private ensureRoom(response: ReceivedResponse): void {
    const [{ responses }, category] = [this.store, categoryOf(response)];
    const { inAll, fromOneHost } = this.limits[category];
    const ofHost = responses.countWaiting(category, hostOf(response.author.account));
    if (responses.countWaiting(category) < inAll && ofHost < fromOneHost) return;
    this.overflows.record(category);
    throw new LimitReached("too many responses wait for the owner.", HOUR);
  }
}
