import { isWebAddress } from "../../../model/links";
import { SECOND } from "../../shared/durations";
import { withTimeout } from "../../shared/with-timeout";
import type { StoredPerson } from "../../store/actors";
import type { Tables } from "../../store/store";
import type { Relationship } from "../../wire/app-calls";
import type { Moderation } from "../responses/moderation";
import { accountNames, type Rules } from "../responses/rules";
import type { FollowChannel } from "./follow-channel";
import type { Following } from "./following";
import type { Silencing } from "./silencing";

/** A profile is shown with what is known by then. */
const PREVIEW_TIMEOUT = 8 * SECOND;

/** The name that a rule about one person is stored by. */
function ruleNameOf({ handle, account }: StoredPerson): string {
  return handle.startsWith("@") ? handle : account;
}

export function isHostName(who: string): boolean {
  return !who.startsWith("@") && !isWebAddress(who);
}

/** How the owner stands with people who are stored, and who are named by their ids. */
export class People {
  constructor(
    private readonly store: Tables<"actors" | "follows" | "followers" | "followRequests" | "postLists">,
    private readonly rules: Rules,
    private readonly following: Following,
    private readonly silencing: Silencing,
    private readonly moderation: Moderation,
    /** The channel of those who have an account in the fediverse. */
    private readonly accounts: FollowChannel,
  ) {}

  relationshipTo(person: StoredPerson): Relationship {
    const { follows, followers, followRequests } = this.store;
    const [follow, names] = [follows.get(person.account), accountNames(person)];
    const isBlocked = this.silencing.blocked().some((who) => names.includes(who));
    return {
      follows: follow ? (follow.isAccepted ? "yes" : "asked") : "no",
      isFollowed: followers.get(person.account) ? "yes" : followRequests.get(person.account) ? "asked" : "no",
      isMuted: this.rules.mutes(person),
      isBlocked,
      isHostBlocked: !isBlocked && this.rules.blocks(person),
    };
  }

  async setFollowed({ account }: StoredPerson, isOn: boolean): Promise<void> {
    const follow = this.store.follows.get(account);
    if (isOn && !follow) await this.following.follow(account);
    if (!isOn && follow) this.following.end(follow);
  }

  setMuted(person: StoredPerson, isOn: boolean): void {
    if (isOn) this.silencing.mute(ruleNameOf(person));
    else for (const who of this.among(this.silencing.muted(), person)) this.silencing.unmute(who);
  }

  async setBlocked(person: StoredPerson, isOn: boolean): Promise<void> {
    if (isOn) await this.moderation.decide("block", [ruleNameOf(person)]);
    else for (const who of this.among(this.silencing.blocked(), person)) this.silencing.unblock(who);
  }

  /** The ids of those who are muted or blocked one by one, and are stored. */
  silenced(how: "muted" | "blocked"): number[] {
    const { actors } = this.store;
    const ids = this.silencing[how]().flatMap((who) => {
      const account = who.startsWith("@") ? (actors.withHandle(who)?.account ?? "") : who;
      return (actors.person(account) ?? actors.person(`${account}/`))?.id ?? [];
    });
    return [...new Set(ids)];
  }

  /** Finds and stores whoever can be followed at a handle or an address. */
  async resolve(written: string): Promise<StoredPerson | undefined> {
    const person = await this.following.lookUp(written).catch(() => undefined);
    return person && this.store.actors.person(person.account);
  }

  /** Fetches the profile of someone who is known only from a mention. */
  async withProfile(person: StoredPerson): Promise<StoredPerson> {
    if (person.profile || !person.handle.startsWith("@")) return person;
    await withTimeout(this.accounts.find(person.account), PREVIEW_TIMEOUT).catch(() => undefined);
    return this.store.actors.withId(person.id) ?? person;
  }

  /** The owner wants to see someone's posts before following them. */
  async loadPreview(person: StoredPerson): Promise<void> {
    const { actors, follows } = this.store;
    if (!actors.get(person.account) || follows.get(person.account) || this.rules.blocks(person)) return;
    await withTimeout(this.accounts.loadRecent(person), PREVIEW_TIMEOUT).catch(() => undefined);
  }

  private among(names: readonly string[], person: StoredPerson): string[] {
    return accountNames(person).filter((it) => names.includes(it));
  }
}
