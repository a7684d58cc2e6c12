// The activities that change who follows whom.
import type { Followers } from "../../core/following/followers";
import type { Following } from "../../core/following/following";
import type { Notifier } from "../../core/notifying/notifier";
import type { Rules } from "../../core/responses/rules";
import { SECOND } from "../../shared/durations";
import type { Actor } from "../../store/actors";
import type { StoredFollow } from "../../store/follows";
import type { Tables } from "../../store/store";
import type { ActorDirectory } from "./actors";
import type { DomainMove } from "./domain-move";
import type { AccountFollower, FollowState } from "./follow-channel";
import type { Ids } from "./ids";
import { hasType, idIn, objectIn, type JsonObject } from "./json";

export class Relations {
  constructor(
    private readonly ids: Ids,
    private readonly store: Tables<"follows" | "followers" | "tombstones">,
    private readonly rules: Rules,
    private readonly directory: ActorDirectory,
    private readonly followers: Followers,
    private readonly following: Following,
    private readonly follower: AccountFollower,
    private readonly notifier: Notifier,
    private readonly domainMove: DomainMove,
  ) {}

  async follow(activity: JsonObject, signer: Actor): Promise<void> {
    const follow = idIn(activity);
    const followed = this.ids.of(idIn(activity.object));
    if (followed !== this.ids) return this.domainMove.refuseFollow(followed, { ...signer, follow });
    const isUndone = (): boolean => this.store.tombstones.isWithdrawn(signer.account, follow ?? "");
    const wasUndone = isUndone();
    // Following again is how some servers mend a follow, so their inbox may have changed.
    const isFresh = Date.now() - signer.fetchedAt < SECOND && !this.store.followers.get(signer.account);
    const { account, handle, inbox } = isFresh
      ? signer
      : await this.directory.refresh(signer.account).catch(() => signer);
    // An Undo or a block may have come during that fetch.
    if ((isUndone() && !wasUndone) || this.rules.blocks({ account, handle })) return;
    this.followers.receive({ account, handle, inbox, follow });
  }

  /**
   * Returns whether it was their following that is undone. After a Move, a server also undoes its Follow of the former
   * actor, which counts only while that is the one stored.
   */
  undoFollow({ object }: JsonObject, account: string): boolean {
    const [id, undone] = [idIn(object), objectIn(object)];
    const isFollow = hasType(undone, "Follow") && idIn(undone?.object) === this.ids.actor;
    if (!isFollow && (!id || this.followers.get(account)?.follow !== id)) return false;
    this.followers.remove(account);
    return true;
  }

  accept(activity: JsonObject, { account }: Actor): void {
    const follow = this.followAnsweredBy(activity, account);
    if (!follow) return;
    this.store.transaction(() => {
      this.store.follows.set(account, { ...follow, isAccepted: true });
      this.follower.endFormerFollow(account);
    });
  }

  /** A server also sends this when someone removes a follower. */
  reject(activity: JsonObject, { account, handle }: Actor): void {
    const follow = this.followAnsweredBy(activity, account);
    if (!follow) return;
    const what = follow.isAccepted ? "has removed you as a follower" : "has refused your request to follow";
    this.store.transaction(() => {
      this.follower.endFormerFollow(account);
      this.following.end(follow, false);
      this.notifier.notice(`refused ${follow.state?.activity}`, `${handle} ${what}.`);
    });
  }

  /** The new account is followed only if it names the old one as its own. */
  async move({ object, target }: JsonObject, { account, handle }: Actor): Promise<void> {
    const address = idIn(target);
    if (idIn(object) !== account || !address || address === account) return;
    const moved = await this.directory.lookUp(address);
    const follow = this.store.follows.get(account);
    if (!follow || !moved.aliases.includes(account) || this.rules.blocks(moved)) return;
    const isOurs = this.ids.isActor(moved.account);
    this.store.transaction(() => {
      this.following.end(follow);
      if (isOurs) return;
      this.directory.save(moved);
      if (!this.store.follows.get(moved.account)) this.following.start(this.follower, moved);
      this.notifier.notice(
        `moved ${account} ${moved.account}`,
        `${handle} has moved. You now follow ${moved.handle}.`,
      );
    });
  }

  /** For a Block, and for an account that is deleted. Their server has ended both directions already. */
  end(account: string): void {
    const follow = this.store.follows.get(account);
    this.store.transaction(() => {
      this.followers.remove(account);
      if (follow) this.following.end(follow, false);
    });
  }

  /** Some servers send our Follow back with an id of their own. One with an earlier id of ours is out of date. */
  private followAnsweredBy({ object }: JsonObject, account: string): StoredFollow<FollowState> | undefined {
    const [follow, id = "", answered] = [
      this.store.follows.get<FollowState>(account),
      idIn(object),
      objectIn(object),
    ];
    const isOurs = id.startsWith(`${this.ids.actor}#`)
      ? id === follow?.state?.activity
      : hasType(answered, "Follow") && idIn(answered?.actor) === this.ids.actor;
    return isOurs ? follow : undefined;
  }
}
