// What the activities about posts do, once they are known to be their actor's. Actors speak only for themselves, and any of these can be repeated.
import type { Notifier } from "../../core/notifying/notifier";
import type { PostIntake } from "../../core/reading/post-intake";
import type { ResponseIntake } from "../../core/responses/intake";
import { DAY, MINUTE } from "../../shared/durations";
import type { Actor } from "../../store/actors";
import { responseKey } from "../../store/response-keys";
import type { Tables } from "../../store/store";
import { isActor, isSignedBy } from "./actors";
import type { AccountFollower } from "./follow-channel";
import type { Ids } from "./ids";
import { emojiOf, mentions, postResponse, reactionKindOf, reactionResponse } from "./incoming-posts";
import { idIn, objectIn, type JsonObject } from "./json";
import { isPost, quotedBy } from "./parse-content";
import { authorOf, type PostObject, type PostReader } from "./post-reader";
import type { PrivateAccess } from "./private-access";
import type { Relations } from "./relations";
import type { Proof } from "./signatures";

/** A Delete or an Undo can overtake what it takes back. Some servers give a second like the id of the first. */
const REFUSED_FOR = { undone: MINUTE, deletedUnseen: 7 * DAY };

interface Needs {
  ids: Ids;
  store: Tables<"responses" | "tombstones" | "posts" | "follows" | "actors" | "spread" | "notifications">;
  reader: PostReader;
  intake: ResponseIntake;
  postIntake: PostIntake;
  notifier: Notifier;
  relations: Relations;
  follower: AccountFollower;
  privateAccess: PrivateAccess;
}

/** What a post has to do with the owner. `status` is empty if it only mentions them. */
interface Concern {
  status: string;
  isQuote?: boolean;
}

export class Activities {
  constructor(private readonly needs: Needs) {}

  /** Returns undefined if the post is not meant for the owner. */
  async concernOf(post: JsonObject): Promise<Concern | undefined> {
    const { ids, store, reader } = this.needs;
    const parentId = idIn(post.inReplyTo);
    // A reply to a reply joins its thread, whether that one is approved or still waits.
    const parent = parentId ? store.responses.get(responseKey(parentId)) : undefined;
    const answered =
      (await reader.statusAt(parentId)) ?? (parent?.isPublic && parent.kind === "reply" ? parent.status : "");
    if (answered) return { status: answered };
    const quoted = await reader.statusAt(quotedBy(post));
    if (quoted) return { status: quoted, isQuote: true };
    return mentions(post, ids) ? { status: "" } : undefined;
  }

  /** For a Like, an emoji reaction or an Announce. */
  async react(activity: JsonObject, author: Actor): Promise<void> {
    const { ids, store, reader, intake, notifier, follower, privateAccess } = this.needs;
    const [kind, target = "", { account }] = [reactionKindOf(activity), idIn(activity.object), author];
    const [status, text] = [await reader.statusAt(target), emojiOf(activity)];
    if (kind && status)
      store.transaction(() => {
        intake.receive(
          responseKey(account, kind, status),
          reactionResponse(activity, kind, { author, status }),
          { text },
        );
        store.spread.addHolder(status, author.sharedInbox);
      });
    const about =
      kind === "like" &&
      !status &&
      privateAccess.postFor(author, ids.parseNote(target)?.identifier ?? "")?.iri;
    if (about)
      notifier.notify({
        key: responseKey(account, "like", about),
        kind: "like",
        actorId: store.actors.idOf(author),
        about,
        text,
      });
    if (kind === "boost" && store.follows.get(account)) await follower.receiveBoost(activity, author);
  }

  /** Whatever the activity says, only its actor's own following and reactions are looked at. */
  async undo(activity: JsonObject, { account }: Actor): Promise<void> {
    const { ids, store, reader, intake, relations, follower } = this.needs;
    const [id, undone] = [idIn(activity.object), objectIn(activity.object)];
    const [kind, target = ""] = [reactionKindOf(undone), idIn(undone?.object)];
    const status = kind && (ids.parseNote(target)?.identifier ?? (await reader.statusAt(target)));
    store.transaction(() => {
      if (id) store.tombstones.addWithdrawal(account, id, Date.now() + REFUSED_FOR.undone);
      if (relations.undoFollow(activity, account)) return;
      if (id) follower.undoBoost(account, id);
      if (kind && status) intake.withdraw([responseKey(account, kind, status)]);
      else intake.withdraw(store.responses.keysWithSource(account, id ?? ""));
    });
  }

  /** For a Create or an Update. The post's id must be on its author's server. */
  async post(activity: JsonObject, post: PostObject, author: Actor): Promise<void> {
    const { ids, store, reader, intake, postIntake } = this.needs;
    const { responses, tombstones, posts, follows, spread } = store;
    const [key, { account }] = [responseKey(post.id), author];
    if (isActor(post) || authorOf(post) !== account) return;
    const [found, incoming] = [await this.concernOf(post), await reader.read(post, author, activity)];
    const earlier = responses.get(key);
    if ((earlier && earlier.author.account !== account) || posts.isOfAnotherActor(post.id, account)) return;
    if (postIntake.isOutdated(incoming)) return;
    // A reply keeps its place while the reply that it answers is edited or gone.
    const concern =
      !found?.status && earlier?.status && idIn(post.inReplyTo) ? { status: earlier.status } : found;
    const wasDeleted = tombstones
      .unverifiedDeletionsOf(post.id)
      .some((it) => isSignedBy(author, JSON.parse(it) as Proof));
    if (wasDeleted) return this.deletePost(post.id, account);

    store.transaction(() => {
      if (concern) {
        const response = postResponse(activity, post, { author, status: concern.status }, ids);
        if (concern.isQuote) intake.receive(key, { ...response, kind: "mention" }, { kind: "quote" });
        else intake.receive(key, response);
        if (concern.status) spread.addHolder(concern.status, author.sharedInbox);
      } else if (earlier) intake.withdraw([key]);
      // A shared inbox can be sent a direct message that is for somebody else.
      const isForTimeline = follows.get(account) && isPost(post) && incoming.content.visibility !== "direct";
      if (isForTimeline || posts.byAuthor(account, post.id)) postIntake.receive(incoming);
    });
  }

  /** Unless `isCertain`, the post may come back after a while. */
  deletePost(id: string, account: string, isCertain = true): void {
    const { store, intake, postIntake } = this.needs;
    const key = responseKey(id);
    const isResponse = store.responses.get(key)?.author.account === account;
    store.transaction(() => {
      const expiresAt = isResponse && isCertain ? undefined : Date.now() + REFUSED_FOR.deletedUnseen;
      store.tombstones.addWithdrawal(account, id, expiresAt);
      if (isResponse) intake.withdraw([key]);
      postIntake.remove(account, id);
      store.spread.deleteQuote(account, id);
    });
  }

  deleteAccount(account: string): void {
    const { store, intake, relations } = this.needs;
    const theirs = store.responses.byAuthor(account).filter(({ via }) => via === "activitypub");
    const id = store.actors.person(account)?.id ?? 0;
    store.transaction(() => {
      relations.end(account);
      for (const { source } of theirs) store.tombstones.addWithdrawal(account, source);
      intake.withdraw(theirs.map(({ key }) => key));
      store.posts.deleteByAuthor(id);
      store.notifications.deleteByActor(id);
      store.spread.deleteQuotesBy(account);
    });
  }
}
