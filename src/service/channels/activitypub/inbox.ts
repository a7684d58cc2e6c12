// Decides whether an activity concerns this site, and only then spends a fetch on learning whether it is its actor's.
import { isWebAddress } from "../../../model/links";
import { messageOf } from "../../../model/problem";
import { HttpStatusError, isPermanentFailure } from "../../../network/guarded-fetch";
import type { OverflowKind } from "../../core/overflows";
import type { Rules } from "../../core/responses/rules";
import { HttpError, unavailable } from "../../http/http-error";
import { log } from "../../shared/log";
import type { Actor } from "../../store/actors";
import type { Tables } from "../../store/store";
import type { Activities } from "./activities";
import type { ActorDirectory } from "./actors";
import type { Ids } from "./ids";
import { reactionKindOf } from "./incoming-posts";
import { hasType, haveOneOrigin, idIn, idsIn, isPublic, objectIn, type JsonObject } from "./json";
import { authorOf, type PostReader } from "./post-reader";
import type { Quotes } from "./quotes";
import type { Relations } from "./relations";
import { isGone, type Remote } from "./remote";
import type { Proof } from "./signatures";

const MAX_PROOF_LENGTH = 4000;

export function notSigned(): HttpError {
  return new HttpError(401, "unauthorized", "the activity is not signed by its actor.");
}

/** Which limits an activity counts against. */
export function overflowKindOf(activity: JsonObject): OverflowKind {
  const object = objectIn(activity.object);
  if (reactionKindOf(activity) || (hasType(activity, "Undo") && reactionKindOf(object))) return "reaction";
  if (!hasType(activity, "Create")) return "other";
  return isPublic(object ?? activity) ? "reply" : "message";
}

/** The post that an activity holds in full, if it does. */
function postIn({ object }: JsonObject): (JsonObject & { id: string }) | undefined {
  const [post, id] = [objectIn(object), idIn(object)];
  return id && post?.attributedTo !== undefined ? { ...post, id } : undefined;
}

/** Senders try again after a 503, and not after a 401. */
function answerToFailedFetch(account: string, failure: unknown): HttpError {
  log(`an activity of ${new URL(account).host} was not taken: ${messageOf(failure)}`);
  return isPermanentFailure(failure)
    ? notSigned()
    : unavailable("your server could not be reached. Try again later.");
}

interface Needs {
  ids: Ids;
  store: Tables<"actors" | "tombstones" | "follows" | "posts">;
  rules: Rules;
  remote: Remote;
  directory: ActorDirectory;
  reader: PostReader;
  activities: Activities;
  relations: Relations;
  quotes: Quotes;
}

export class Inbox {
  constructor(private readonly needs: Needs) {}

  /** When this returns, whatever the activity changes is stored. */
  async receive(activity: JsonObject, proof: Proof): Promise<void> {
    const [account = "", another] = idsIn(activity.actor);
    if (!isWebAddress(account) || another) throw notSigned();
    const isForwarded = activity.signature !== undefined || activity.proof !== undefined;
    const mayBeSigner = haveOneOrigin(account, proof.keyId);
    if (!mayBeSigner && !isForwarded) throw notSigned();
    if (this.needs.rules.blocks({ account })) return;
    if (!(await this.isOfConcern(activity, account)))
      return this.noteStrangersDeletion(activity, account, proof);

    let signer: Actor | undefined;
    try {
      signer = mayBeSigner ? await this.needs.directory.signerOf(account, proof) : undefined;
    } catch (error) {
      // A deleted account has no key left to check its last activity by. Its server's own 410 is the proof.
      const isDeleted = error instanceof HttpStatusError && error.status === 410;
      if (isDeleted && hasType(activity, "Delete")) return this.needs.activities.deleteAccount(account);
      throw answerToFailedFetch(account, error);
    }
    if (signer) return this.needs.rules.blocks(signer) ? undefined : this.apply(activity, signer);
    if (!isForwarded) throw notSigned();
    return this.applyForwarded(activity, account);
  }

  private async isOfConcern(activity: JsonObject, account: string): Promise<boolean> {
    const { ids, store, reader, activities } = this.needs;
    const [objectId = "", object] = [idIn(activity.object), objectIn(activity.object)];
    const isFollowed = (): boolean => store.follows.get(account) !== undefined;
    const isOwnPost = async (): Promise<boolean> =>
      (await reader.statusAt(objectId)) !== undefined ||
      store.posts.own(ids.parseNote(objectId)?.identifier ?? "")?.content !== undefined;
    if (hasType(activity, "Announce") && isFollowed()) return true;
    if (reactionKindOf(activity) || hasType(activity, "QuoteRequest")) return isOwnPost();
    if (hasType(activity, "Follow")) return ids.isActor(objectId);
    if (hasType(activity, "Block")) return ids.isActor(objectId) && store.actors.has(account);
    if (hasType(activity, "Accept", "Reject", "Move")) return isFollowed();
    if (hasType(activity, "Undo")) {
      // What is undone may be given by its id alone.
      const target = idIn(object?.object);
      return target === undefined || ids.isOwn(target) || isFollowed();
    }
    if (!hasType(activity, "Create", "Update", "Delete") || !haveOneOrigin(account, objectId)) return false;
    if (hasType(activity, "Delete") || objectId === account) return store.actors.has(account);
    const post = postIn(activity);
    if (!post || isFollowed() || store.posts.byAuthor(account, objectId)) return true;
    return (await activities.concernOf(post)) !== undefined;
  }

  /** It may have overtaken its post. Its signature is kept, to be checked if that post brings its author's key. */
  private noteStrangersDeletion(activity: JsonObject, account: string, proof: Proof): void {
    const [objectId, json] = [idIn(activity.object), JSON.stringify(proof)];
    const isOfOwnPost =
      hasType(activity, "Delete") && objectId !== account && haveOneOrigin(account, objectId);
    if (objectId && isOfOwnPost && json.length <= MAX_PROOF_LENGTH)
      this.needs.store.tombstones.addUnverifiedDeletion(objectId, json);
  }

  private async apply(activity: JsonObject, signer: Actor): Promise<void> {
    const [{ activities, relations }, { account }, objectId = ""] = [
      this.needs,
      signer,
      idIn(activity.object),
    ];
    if (reactionKindOf(activity)) return activities.react(activity, signer);
    if (hasType(activity, "QuoteRequest")) return this.allowQuote(activity, signer);
    if (hasType(activity, "Follow")) return relations.follow(activity, signer);
    if (hasType(activity, "Accept")) return relations.accept(activity, signer);
    if (hasType(activity, "Reject")) return relations.reject(activity, signer);
    if (hasType(activity, "Block")) return relations.end(account);
    if (hasType(activity, "Move")) return this.fetching(account, relations.move(activity, signer));
    if (hasType(activity, "Undo")) return activities.undo(activity, signer);
    if (hasType(activity, "Delete"))
      return objectId === account
        ? activities.deleteAccount(account)
        : activities.deletePost(objectId, account);
    if (objectId === account)
      return this.fetching(account, this.needs.directory.update(signer, objectIn(activity.object)));
    const post = postIn(activity) ?? (await this.fetching(account, this.needs.remote.object(objectId)));
    if (haveOneOrigin(account, post.id)) await activities.post(activity, post, signer);
  }

  private async allowQuote(request: JsonObject, signer: Actor): Promise<void> {
    const { store, reader, remote, quotes, activities } = this.needs;
    const [iri = "", status] = [idIn(request.instrument), await reader.statusAt(idIn(request.object))];
    if (!status || !haveOneOrigin(signer.account, iri)) return;
    // Its server may send the post itself later, or never.
    const post = postIn({ object: request.instrument }) ?? (await remote.object(iri).catch(() => undefined));
    const isAnothers = post
      ? authorOf(post) !== signer.account
      : store.posts.isOfAnotherActor(iri, signer.account);
    if (isAnothers) return;
    quotes.allow(request, signer, iri, status);
    if (post?.id === iri) await activities.post({}, { ...post, quote: request.object }, signer);
  }

  /** Another server has passed it on, and could have made it up. So only what its actor's own server says counts. */
  private async applyForwarded(activity: JsonObject, account: string): Promise<void> {
    const objectId = idIn(activity.object) ?? "";
    if (!hasType(activity, "Create", "Update", "Delete")) throw notSigned();
    // A private post may answer 404 while it is there, and only its own activity says whom it was for.
    const stored = this.needs.store.posts.byAuthor(account, objectId);
    if (stored?.isPublic === false) return;
    let missing: number | undefined;
    const object = await this.needs.remote.object(objectId).catch((error: unknown) => {
      if (!isGone(error)) throw answerToFailedFetch(account, error);
      missing = error.status;
    });
    if (hasType(activity, "Delete")) {
      if (stored && (!object || hasType(object, "Tombstone")))
        this.needs.activities.deletePost(objectId, account, missing !== 404);
    } else if (object && haveOneOrigin(account, object.id)) {
      const author = await this.fetching(account, this.needs.directory.known(account));
      if (isPublic(object)) await this.needs.activities.post({}, object, author);
    }
  }

  private fetching<T>(account: string, request: Promise<T>): Promise<T> {
    return request.catch((error: unknown) => {
      throw answerToFailedFetch(account, error);
    });
  }
}
