import { randomUUID } from "node:crypto";
import { LRUCache } from "lru-cache";
import { MINUTE } from "../../shared/durations";
import type { StoredNotification } from "../../store/notifications";
import type { StoredPost } from "../../store/posts";
import type { ResponseState, StoredResponse } from "../../store/responses";
import type { Tables } from "../../store/store";
import type { ReversibleDecision, Selection } from "../../wire/inbox";
import { Refusal } from "../errors";
import type { ResponseIntake } from "./intake";
import type { Moderation } from "./moderation";
import { canonicalWho, type Rules } from "./rules";

/** A rejection erases, so what could bring a response back is kept in memory alone, and not for long. */
const UNDO_LASTS = 15 * MINUTE;
/** In responses. A larger decision is carried out, and cannot be undone. */
const MAX_REMEMBERED = 10_000;
const BATCH = 500;

interface Undo {
  size: number;
  run: () => Promise<void>;
}

interface Erased {
  post?: StoredPost;
  notification?: StoredNotification;
}

/** The owner's decisions on responses, each with a way to take it back. */
export class UndoableDecisions {
  private readonly undos = new LRUCache<string, Undo>({
    ttl: UNDO_LASTS,
    ttlAutopurge: true,
    maxSize: MAX_REMEMBERED,
    sizeCalculation: ({ size }) => size || 1,
  });

  constructor(
    private readonly store: Tables<
      "responses" | "posts" | "notifications" | "tombstones" | "unpublishedChanges"
    >,
    private readonly rules: Rules,
    private readonly intake: ResponseIntake,
    private readonly moderation: Moderation,
  ) {}

  /** What has been edited or decided elsewhere since the owner saw it is left alone. */
  async decide(
    decision: ReversibleDecision,
    selections: readonly Selection[],
  ): Promise<{ count: number; undo?: string }> {
    const undo = await this.moderation.publishing(() => {
      const keys = selections.flatMap((it) =>
        this.keysOf(it, decision === "unpublish" ? "approved" : "waiting"),
      );
      if (keys.length === 0) throw new Refusal("gone", "that has been changed or decided elsewhere.");
      return this[decision](keys);
    });
    const token = randomUUID();
    this.undos.set(token, undo);
    return { count: undo.size, undo: this.undos.has(token) ? token : undefined };
  }

  async undo(token: string): Promise<void> {
    const undo = this.undos.get(token);
    if (!undo) throw new Refusal("gone", "that can no longer be undone.");
    this.undos.delete(token);
    await this.moderation.publishing(undo.run);
  }

  private keysOf(selection: Selection, state: ResponseState): string[] {
    const { responses } = this.store;
    if (typeof selection !== "string") return responses.reactionKeys(selection, state);
    return responses
      .withShortIdStart(selection)
      .flatMap((it) => (it.shortId === selection && it.state === state ? it.key : []));
  }

  private *batches(keys: readonly string[]): Generator<StoredResponse[]> {
    for (let start = 0; start < keys.length; start += BATCH)
      yield keys.slice(start, start + BATCH).flatMap((key) => this.store.responses.get(key) ?? []);
  }

  private async approve(keys: readonly string[]): Promise<Undo> {
    await this.moderation.approve(this.batches(keys));
    return { size: keys.length, run: () => this.moderation.unpublish(this.batches(keys)) };
  }

  private async unpublish(keys: readonly string[]): Promise<Undo> {
    const shortIds = keys.flatMap((key) => this.store.responses.get(key)?.shortId ?? []);
    await this.moderation.unpublish(this.batches(keys));
    // By their short identifiers, so that words which were edited meanwhile stay down.
    const run = async (): Promise<void> =>
      void (await this.moderation.approve(
        this.batches(shortIds.flatMap((it) => this.keysOf(it, "waiting"))),
      ));
    return { size: keys.length, run };
  }

  private async trust([key = ""]: readonly string[]): Promise<Undo> {
    const { responses } = this.store;
    const { account } = (responses.get(key) as StoredResponse).author;
    const waiting = responses.byAuthor(account).flatMap((it) => (it.state === "waiting" ? it.key : []));
    await this.moderation.trust(account);
    const run = (): Promise<void> => {
      this.rules.forget(canonicalWho(account));
      return this.moderation.unpublish(this.batches(waiting));
    };
    return { size: waiting.length, run };
  }

  private async reject(keys: readonly string[]): Promise<Undo> {
    const { posts, notifications } = this.store;
    const batches = keys.length > MAX_REMEMBERED ? [] : [...this.batches(keys)];
    const erased = new Map(
      batches
        .flat()
        .map(({ key, postId = 0 }): [string, Erased] => [
          key,
          { post: posts.get(postId), notification: notifications.withKey(key) },
        ]),
    );
    await this.moderation.reject(this.batches(keys));
    return {
      size: keys.length,
      run: () => this.moderation.forEach(batches, (it) => this.restore(it, erased.get(it.key))),
    };
  }

  private restore(response: StoredResponse, { post, notification }: Erased = {}): void {
    const { responses, posts, notifications, tombstones } = this.store;
    const { key, author, url, published } = response;
    tombstones.deleteRejection(key);
    // Its author may have deleted or edited it meanwhile.
    if (responses.get(key) || this.intake.isUnwanted(key, response)) return;
    if (post?.content && !posts.get(post.id))
      posts.put({ iri: post.iri, url, author, published, parent: post.parent, content: post.content });
    const { authorId: actorId, postId } = responses.put(key, response, "waiting");
    if (notification) notifications.restore({ ...notification, actorId, postId });
  }
}
