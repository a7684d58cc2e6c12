import { isDeepStrictEqual } from "node:util";
import * as z from "zod/mini";
import { acquireLock } from "../../files/lock";
import { StrangerResponse } from "../../model/response";
import { hashOf } from "../access";
import type { LiveSite } from "../site/live-site";
import { log } from "../shared/log";
import { Refusal } from "../http/http-error";
import { Records, type StateFolder } from "../state";
import { Turns } from "../turns";
import { ApprovedResponses } from "./approved";
import { Rules } from "../core/responses/rules";

const Received = z.extend(StrangerResponse, {
  isPublic: z.boolean(),
  isOnlyForOwner: z.optional(z.boolean()),
});
/** Only a hash is kept, so that the same words do not come back when their server sends them again. */
const Rejected = z.object({ said: z.string() });

/** A response as it arrives, which may be for the owner's eyes alone. */
export type Received = z.infer<typeof Received>;

const MOST_WAITING = { fromOneHost: 500, inAll: 2000 };
const REJECTED_DAYS = 90;
const MOST_TAKEN_BACK = 10_000;
/** So long, a page may be out of reach before it counts as gone. */
const UNREACHABLE_DAYS = 20;

export function responseKey(...parts: readonly string[]): string {
  return hashOf(JSON.stringify(parts)).slice(0, 32);
}

export function isPublishable({ isPublic, status }: Received): boolean {
  return isPublic && status !== "";
}

/** What an approval is given for. */
function saidIn({ kind, status, text, summary }: StrangerResponse): string {
  return hashOf(JSON.stringify([kind, status, text, summary ?? ""]));
}

/** Where a response goes when it arrives, changes or is taken back. Only `approve` and trust lead to git. */
export class Moderation {
  readonly waiting: Records<Received>;
  readonly approved: ApprovedResponses;
  readonly rules: Rules;
  private readonly rejected: Records<z.infer<typeof Rejected>>;
  private readonly unreachable: Records<{ since: number }>;
  /** Until when each is refused, since a Delete or an Undo can overtake what it takes back. */
  private readonly takenBack = new Map<string, number>();
  private readonly turns = new Turns();

  constructor(
    private readonly site: LiveSite,
    private readonly state: StateFolder,
  ) {
    this.waiting = new Records(state.folder("responses"), Received);
    this.rejected = new Records(state.folder("rejected"), Rejected);
    this.unreachable = new Records(state.folder("unreachable"), z.object({ since: z.number() }));
    this.approved = new ApprovedResponses(site);
    this.rules = new Rules(state);
  }

  async find(key: string): Promise<StrangerResponse | undefined> {
    return this.waiting.get(key) ?? this.approved.get(key);
  }

  isPrivateAddress(address: string): boolean {
    return [...this.waiting.entries(log)].some(
      ([, { isPublic, url, source }]) => !isPublic && [url, source].includes(address),
    );
  }

  /** Published and waiting ones, by key. */
  async all(): Promise<Map<string, StrangerResponse>> {
    return new Map([...(await this.approved.all()), ...this.waiting.entries(log)]);
  }

  receive(key: string, arrived: Received): Promise<void> {
    return this.inTurn(async () => {
      const response = Received.parse(arrived);
      const refusedUntil = this.takenBack.get(responseKey(response.author.account, response.source)) ?? 0;
      if (this.rules.blocks(response.author) || refusedUntil > Date.now()) return;
      const published = await this.approved.get(key);
      if (published && response.isPublic && saidIn(published) === saidIn(response)) return;
      const isRejected = this.isRejected(key, response);
      const isTrusted =
        !isRejected &&
        isPublishable(response) &&
        this.rules.trusts(response.author) &&
        !(await this.mayBeCopy(response));
      // Words that their author has changed come down before anything else.
      if (published || isTrusted) await this.change(new Map([[key, isTrusted ? response : undefined]]));
      if (isTrusted || isRejected) return void this.waiting.delete(key);
      // An edit takes the place of its earlier version, so it needs no room of its own.
      if (!published && !this.waiting.get(key)) this.ensureRoom(response);
      this.waiting.set(key, response);
      log(`a ${response.kind} by ${response.author.handle} waits for: status-git responses`);
    });
  }

  isRejected(key: string, response: StrangerResponse): boolean {
    return this.rejected.get(key)?.said === saidIn(response);
  }

  /** Ends once whatever was being received has been, so that it can then be found. */
  async refuseFor(milliseconds: number, account: string, source: string): Promise<void> {
    this.takenBack.set(responseKey(account, source), Date.now() + milliseconds);
    for (const oldest of this.takenBack.keys()) {
      if (this.takenBack.size <= MOST_TAKEN_BACK) break;
      this.takenBack.delete(oldest);
    }
    await this.turns.idle();
  }

  /** For the page of a Webmention. One whose whole site has vanished sends no word. */
  async noteReach(key: string, wasReached: boolean): Promise<void> {
    const since = this.unreachable.get(key)?.since;
    const isGone = !wasReached && Date.now() - (since ?? Infinity) > UNREACHABLE_DAYS * 86_400_000;
    if (isGone) await this.withdraw(key);
    if (wasReached || isGone) this.unreachable.delete(key);
    else if (!since && (await this.approved.get(key))) this.unreachable.set(key, { since: Date.now() });
  }

  /** For a response that its author has taken back. */
  withdraw(...keys: readonly string[]): Promise<void> {
    return this.inTurn(async () => {
      for (const key of keys) this.waiting.delete(key);
      const published =
        keys.length > 0 ? await this.approved.all((key) => keys.includes(key)) : new Map<string, never>();
      await this.change(new Map([...published.keys()].map((key) => [key, undefined])));
    });
  }

  /** Passes over any that has been edited, deleted or decided since it was listed. Gives how many it published. */
  approve(responses: ReadonlyMap<string, Received>): Promise<number> {
    return this.inTurn(async () => {
      const allowed = new Map(
        [...responses].filter(
          ([key, response]) => isPublishable(response) && isDeepStrictEqual(this.waiting.get(key), response),
        ),
      );
      await this.approved.change(allowed);
      for (const key of allowed.keys()) this.waiting.delete(key);
      return allowed.size;
    });
  }

  async reject(responses: ReadonlyMap<string, StrangerResponse>): Promise<void> {
    for (const [key, response] of responses) this.rejected.set(key, { said: saidIn(response) });
    await this.withdraw(...responses.keys());
  }

  tidy(): void {
    this.rejected.folder.removeOlderThan(REJECTED_DAYS * 86_400_000);
  }

  /** The owner's commands run in processes of their own, beside the service. */
  private inTurn<T>(step: () => Promise<T>): Promise<T> {
    return this.turns.take(async () => {
      const release = await acquireLock(this.state.path);
      return step().finally(release);
    });
  }

  /** Anyone can send a Webmention for a trusted author's page, and under any number of addresses. */
  private async mayBeCopy(response: StrangerResponse): Promise<boolean> {
    if (response.via !== "webmention") return false;
    const said = saidIn(response);
    // Without words, the hash of a rejected response would match everybody's.
    if (response.text && [...this.rejected.entries(log)].some(([, it]) => it.said === said)) return true;
    return [...(await this.approved.all()).values()].some(
      (it) => it.author.account === response.author.account && saidIn(it) === said,
    );
  }

  private async change(responses: ReadonlyMap<string, StrangerResponse | undefined>): Promise<void> {
    if (responses.size === 0) return;
    await this.approved.change(responses);
    void this.site.hook.publish();
  }

  private ensureRoom({ author }: Received): void {
    const hostOf = (account: string): string => new URL(account).hostname;
    const count = this.waiting.keys().length;
    if (count < MOST_WAITING.fromOneHost) return;
    const isFromHost = ([, other]: [string, Received]): boolean =>
      hostOf(other.author.account) === hostOf(author.account);
    if (
      count >= MOST_WAITING.inAll ||
      [...this.waiting.entries(log)].filter(isFromHost).length >= MOST_WAITING.fromOneHost
    )
      throw new Refusal(429, "slow_down", "too many responses wait for the owner.", {
        "Retry-After": "3600",
      });
  }
}
