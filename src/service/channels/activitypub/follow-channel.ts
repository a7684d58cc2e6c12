import { isWebAddress } from "../../../model/links";
import type { FollowChannel } from "../../core/following/follow-channel";
import type { PostIntake } from "../../core/reading/post-intake";
import { sanitizeTime } from "../../core/responses/sanitize";
import type { JobRunner } from "../../jobs/job-runner";
import { HOUR } from "../../shared/durations";
import type { Actor, Person } from "../../store/actors";
import type { StoredFollow } from "../../store/follows";
import type { Tables } from "../../store/store";
import { activityJob } from "./delivery";
import type { Ids } from "./ids";
import { hasType, haveOneOrigin, idIn, isPublic, listOf, objectIn, textIn, type JsonObject } from "./json";
import { CHANNEL_NAME } from "./note-state";
import type { Outbox } from "./outbox";
import { isPost } from "./parse-content";
import { authorOf, type PostReader } from "./post-reader";
import type { Remote } from "./remote";

const BOOST_JOB = "boost";
const RECENT_POSTS = 20;
const FETCHED_AT_ONCE = 5;

export interface FollowState {
  /** The id of our Follow. */
  activity: string;
  /** That of a Follow from a former address. It stands until this one is answered, so that no post is missed. */
  former?: string;
}

interface Boost {
  iri: string;
  author: Person;
  published: string;
}

/** The id is the booster's to choose, so alone it could name a job that is for somebody else. */
function boostSubject(account: string, iri: string): string {
  return `boosted ${account} ${iri}`;
}

/** Follows accounts of the fediverse, and brings in their earlier posts and what they boost. */
export class AccountFollower implements FollowChannel {
  readonly name = CHANNEL_NAME;

  constructor(
    private readonly ids: Ids,
    private readonly store: Tables<"follows" | "actors" | "posts">,
    private readonly remote: Remote,
    private readonly outbox: Outbox,
    private readonly reader: PostReader,
    private readonly intake: PostIntake,
    private readonly jobs: JobRunner,
  ) {
    jobs.register(BOOST_JOB, {
      lifetime: HOUR,
      run: ({ body, target }) => this.fetchBoosted(JSON.parse(body) as Boost, target),
    });
  }

  async find(address: string): Promise<Person> {
    this.outbox.requireAccount();
    return this.outbox.findAccount(address);
  }

  follow({ account }: Person): void {
    const former = this.store.follows.get<FollowState>(account)?.state?.former;
    const state: FollowState = { activity: this.ids.newActivity("follow"), former };
    this.store.follows.set(account, { channel: this.name, isAccepted: false, state });
    this.send(account, this.followOf(account, state));
  }

  unfollow({ account, state }: StoredFollow): void {
    this.endFormerFollow(account);
    this.send(account, this.undoOf(account, state as FollowState));
  }

  /** Follows again all whom a former address follows, and returns their number. */
  followAgain(): number {
    const outdated = (this.store.follows.list() as StoredFollow<FollowState>[]).filter(
      ({ channel, state }) => channel === this.name && this.ids.of(state?.activity) !== this.ids,
    );
    this.store.transaction(() => {
      for (const { account, state: earlier } of outdated) {
        this.endFormerFollow(account);
        const state: FollowState = { activity: this.ids.newActivity("follow"), former: earlier?.activity };
        this.store.follows.set(account, { channel: this.name, isAccepted: false, state });
        this.send(account, this.followOf(account, state));
      }
    });
    return outdated.length;
  }

  /** Takes back the Follow from a former address, if one still stands. */
  endFormerFollow(account: string): void {
    const follow = this.store.follows.get<FollowState>(account);
    if (!follow?.state?.former) return;
    const { activity, former } = follow.state;
    this.store.follows.set(account, { ...follow, state: { activity } });
    // After a move back, it is the present actor's again, and its Undo would end the new Follow too.
    if (this.ids.of(former) !== this.ids)
      this.send(account, this.undoOf(account, { activity: former }), `undoing ${former}`);
  }

  async loadRecent({ account }: Person): Promise<void> {
    const actor = this.store.actors.get(account);
    if (!actor?.profile?.outbox) return;
    const itemsOf = (page: JsonObject | undefined): unknown[] => listOf(page?.orderedItems ?? page?.items);
    const outbox = await this.remote.object(actor.profile.outbox);
    let items = itemsOf(objectIn(outbox.first) ?? outbox);
    const first = idIn(outbox.first) ?? "";
    if (items.length === 0 && haveOneOrigin(account, first)) items = itemsOf(await this.remote.object(first));
    for (const left = items.slice(0, RECENT_POSTS); left.length > 0;)
      await Promise.allSettled(left.splice(0, FETCHED_AT_ONCE).map((item) => this.takeRecent(item, actor)));
  }

  /** The boosted post is fetched from its own server in the background, unless it is stored. */
  async receiveBoost(activity: JsonObject, { account, handle, name, url }: Actor): Promise<void> {
    // A group passes on its members' whole activities.
    const inner = objectIn(activity.object);
    const [iri = "", target = ""] = [
      idIn(activity),
      idIn(hasType(inner, "Create") ? inner?.object : activity.object),
    ];
    const isPassedOn = inner?.actor !== undefined && !hasType(inner, "Create") && !isPost(inner);
    if (isPassedOn || !isWebAddress(target) || !haveOneOrigin(account, iri)) return;
    const boost = {
      iri,
      author: { account, handle, name, url },
      published: sanitizeTime(textIn(activity, "published")),
    };
    const stored = this.store.posts.find((await this.reader.statusAt(target)) ?? target);
    if (stored) return this.intake.receiveBoost(boost, stored.id);
    if (!this.ids.isOwn(target))
      this.jobs.add({
        kind: BOOST_JOB,
        subject: boostSubject(account, iri),
        supersedes: true,
        body: JSON.stringify(boost),
        targets: [target],
      });
  }

  undoBoost(account: string, iri: string): void {
    this.jobs.cancelSubject(boostSubject(account, iri));
    if (this.store.posts.byAuthor(account, iri)?.boostedId !== undefined) this.intake.remove(account, iri);
  }

  private async fetchBoosted(boost: Boost, address: string): Promise<void> {
    const id = this.intake.receive(await this.reader.fetch(address));
    if (id !== undefined) this.intake.receiveBoost(boost, id);
  }

  /** An outbox lists activities or posts, whole or by their ids. */
  private async takeRecent(item: unknown, actor: Actor): Promise<void> {
    const whole = async (value: unknown): Promise<JsonObject | undefined> =>
      haveOneOrigin(actor.account, idIn(value))
        ? (objectIn(value) ?? this.remote.object(idIn(value) ?? ""))
        : undefined;
    const entry = await whole(item);
    if (entry && hasType(entry, "Announce"))
      return isPublic(entry) ? this.receiveBoost(entry, actor) : undefined;
    const object = hasType(entry, "Create") ? await whole(entry?.object) : entry;
    const post = { ...object, id: idIn(object) ?? "" };
    if (isPost(post) && authorOf(post) === actor.account)
      this.intake.receive(await this.reader.read(post, actor));
  }

  private followOf(account: string, { activity }: FollowState): JsonObject {
    return {
      id: activity,
      type: "Follow",
      actor: this.ids.of(activity).actor,
      to: [account],
      object: account,
    };
  }

  private undoOf(account: string, state: FollowState): JsonObject {
    const object = this.followOf(account, state);
    return { id: `${state.activity}-undo`, type: "Undo", actor: object.actor, to: [account], object };
  }

  /** A Follow that still waits is replaced by its Undo, and the other way round. */
  private send(account: string, activity: JsonObject, subject = `following ${account}`): void {
    const inbox = this.store.actors.get(account)?.inbox;
    this.jobs.add(activityJob(activity, subject, inbox ? [inbox] : [], true));
  }
}
