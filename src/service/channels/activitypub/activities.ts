// What each activity does, once it is known to be its actor's. Actors speak only for themselves, and any of these can be repeated.
import { admitFollower } from "../../core/followers";
import type { Overflows } from "../../core/overflows";
import type { ResponseIntake } from "../../core/responses/intake";
import type { Rules } from "../../core/responses/rules";
import type { JobRunner } from "../../jobs/job-runner";
import { DAY, MINUTE, SECOND } from "../../shared/durations";
import { log } from "../../shared/log";
import type { PublishedSite } from "../../site/published-site";
import type { Actor } from "../../store/actors";
import { responseKey } from "../../store/response-keys";
import type { Tables } from "../../store/store";
import { isActor, isSignedBy, type ActorDirectory } from "./actors";
import { answerJob } from "./delivery";
import type { Ids } from "./ids";
import { mentions, postResponse, reactionKindOf, reactionResponse } from "./incoming-posts";
import { hasType, idIn, idsIn, objectIn, type JsonObject } from "./json";
import type { Proof } from "./signatures";

/** A Delete or an Undo can overtake what it takes back. Some servers give a second like the id of the first. */
const REFUSED_FOR = { undone: MINUTE, deletedUnseen: 7 * DAY };

export class Activities {
  constructor(
    private readonly ids: Ids,
    private readonly published: PublishedSite,
    private readonly store: Tables<"responses" | "tombstones" | "followers">,
    private readonly rules: Rules,
    private readonly intake: ResponseIntake,
    private readonly overflows: Overflows,
    private readonly directory: ActorDirectory,
    private readonly jobs: JobRunner,
  ) {}

  /** The IRI of the published status that an object's id or a permalink names. */
  async statusAt(id = ""): Promise<string | undefined> {
    if (!id.startsWith(`${this.ids.siteUrl}/`)) return undefined;
    return (await this.published.statusNamed(this.ids.parseNote(id)?.identifier ?? id))?.identifier;
  }

  /** The IRI of the status that a post belongs under, or "" if it only mentions the owner. Nothing if it is not for us. */
  async statusAnsweredBy(post: JsonObject): Promise<string | undefined> {
    const parentId = idIn(post.inReplyTo);
    const parent = parentId ? this.store.responses.get(responseKey(parentId)) : undefined;
    const status =
      (await this.statusAt(parentId)) ?? (parent?.state === "approved" ? parent.status : undefined);
    return status ?? (mentions(post, this.ids.actor) ? "" : undefined);
  }

  async follow(activity: JsonObject, signer: Actor): Promise<void> {
    const follow = idIn(activity);
    const isUndone = (): boolean => this.store.tombstones.isWithdrawn(signer.account, follow ?? "");
    const wasUndone = isUndone();
    // Following again is how some servers mend a follow, so their inbox may have changed.
    const isFresh = Date.now() - signer.fetchedAt < SECOND && !this.store.followers.get(signer.account);
    const { account, handle, inbox } = isFresh
      ? signer
      : await this.directory.refresh(signer.account).catch(() => signer);
    // An Undo or a block may have come during that fetch.
    if ((isUndone() && !wasUndone) || this.rules.blocks({ account, handle })) return;
    const follower = { account, inbox, follow };
    const isAdmitted = this.store.transaction(() => {
      const hasRoom = admitFollower(this.store.followers, follower);
      // One subject for all who are refused, so that they cannot fill the queue.
      this.jobs.add(
        hasRoom
          ? answerJob(this.ids, "Accept", follower)
          : answerJob(this.ids, "Reject", follower, "refused follow"),
      );
      return hasRoom;
    });
    if (isAdmitted) log(`${handle} follows`);
    else this.overflows.record("other");
  }

  async react(activity: JsonObject, author: Actor): Promise<void> {
    const [kind, status] = [reactionKindOf(activity), await this.statusAt(idIn(activity.object))];
    if (kind && status)
      this.intake.receive(
        responseKey(author.account, kind, status),
        reactionResponse(activity, kind, { author, status }),
      );
  }

  /** Whatever the activity says, only its actor's own following and reactions are looked at. */
  async undo({ object }: JsonObject, { account }: Actor): Promise<void> {
    const { responses, followers, tombstones } = this.store;
    const [id, undone] = [idIn(object), objectIn(object)];
    const [kind, target = ""] = [reactionKindOf(undone), idIn(undone?.object)];
    const status = kind && (this.ids.parseNote(target)?.identifier ?? (await this.statusAt(target)));
    const isOurFollow = hasType(undone, "Follow") && target === this.ids.actor;
    this.store.transaction(() => {
      if (id) tombstones.addWithdrawal(account, id, Date.now() + REFUSED_FOR.undone);
      if (isOurFollow || (id && followers.get(account)?.follow === id)) this.removeFollower(account);
      else if (kind && status) this.intake.withdraw([responseKey(account, kind, status)]);
      else this.intake.withdraw(responses.keysWithSource(account, id ?? ""));
    });
  }

  /** For a Create or an Update. The post's id must be on its author's server. */
  async post(activity: JsonObject, post: JsonObject & { id: string }, author: Actor): Promise<void> {
    const { responses, tombstones } = this.store;
    const [key, { account }] = [responseKey(post.id), author];
    if (isActor(post) || String(idsIn(post.attributedTo)) !== account) return;
    const answered = await this.statusAnsweredBy(post);
    const earlier = responses.get(key);
    if (earlier && earlier.author.account !== account) return;
    // A reply keeps its place while the reply that it answers is edited or gone.
    const status = !answered && earlier?.status && idIn(post.inReplyTo) ? earlier.status : answered;
    const wasDeleted = tombstones
      .unverifiedDeletionsOf(post.id)
      .some((it) => isSignedBy(author, JSON.parse(it) as Proof));
    if (wasDeleted) return this.deletePost(post.id, account);
    if (status === undefined) return this.intake.withdraw([key]);
    this.intake.receive(key, postResponse(activity, post, { author, status }, this.ids.actor));
  }

  /** Unless `isCertain`, the post may come back after a while. */
  deletePost(id: string, account: string, isCertain = true): void {
    const key = responseKey(id);
    const isHere = this.store.responses.get(key)?.author.account === account;
    this.store.transaction(() => {
      this.store.tombstones.addWithdrawal(
        account,
        id,
        isHere && isCertain ? undefined : Date.now() + REFUSED_FOR.deletedUnseen,
      );
      if (isHere) this.intake.withdraw([key]);
    });
  }

  deleteAccount(account: string): void {
    const { responses, tombstones } = this.store;
    const theirs = responses.byAuthor(account).filter(({ via }) => via === "activitypub");
    this.store.transaction(() => {
      this.removeFollower(account);
      for (const { source } of theirs) tombstones.addWithdrawal(account, source);
      this.intake.withdraw(theirs.map(({ key }) => key));
    });
  }

  private removeFollower(account: string): void {
    // An Accept that still waits has the account as its subject.
    if (this.store.followers.get(account)) this.jobs.cancelSubject(account);
    this.store.followers.delete(account);
  }
}
