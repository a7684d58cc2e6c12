import { logError } from "../../shared/log";
import { Mutex } from "../../shared/mutex";
import type { LiveSite } from "../../site/live-site";
import type { ResponsesRef } from "../../site/responses-ref";
import { digestOf } from "../../store/response-keys";
import type { Tables } from "../../store/store";

const CHANGES_IN_A_COMMIT = 5000;

/**
 * Keeps git's approved responses and the database's the same. A decision is stored in the database first, with a note
 * that git lacks it, so a crash loses none and many share one commit. In all else, git is right.
 */
export class ResponsePublisher {
  private readonly commits = new Mutex();
  private background: Promise<void> | undefined;

  constructor(
    private readonly site: LiveSite,
    private readonly ref: ResponsesRef,
    private readonly store: Tables<"responses" | "unpublishedChanges" | "settings">,
  ) {}

  /** Commits the decisions that git lacks. */
  private commit(): Promise<void> {
    const { responses, unpublishedChanges, settings } = this.store;
    return this.commits.run(async () => {
      await this.readRef();
      for (let changes; (changes = unpublishedChanges.oldest(CHANGES_IN_A_COMMIT)).length > 0;) {
        const approved = changes.map(({ key }) => {
          const response = responses.get(key);
          return [key, response?.state === "approved" ? response : undefined] as const;
        });
        const [commit, lastId] = [await this.ref.commit(new Map(approved)), changes.at(-1)?.id ?? 0];
        this.store.transaction(() => {
          unpublishedChanges.deleteUpTo(lastId);
          settings.set("responsesCommit", commit);
        });
      }
    });
  }

  /** Returns once the site shows every decision. */
  async publish(): Promise<void> {
    await this.commit();
    await this.site.publish();
  }

  /** Starts to publish, if anything waits for that. What comes while the hook runs goes into the next commit. */
  publishSoon(): void {
    if (this.background || this.store.unpublishedChanges.oldest(1).length === 0) return;
    this.background = this.publish().then(
      () => ((this.background = undefined), this.publishSoon()),
      (error: unknown) => ((this.background = undefined), logError(error)),
    );
  }

  async idle(): Promise<void> {
    while (this.background) await this.background;
    await this.commits.idle();
  }

  /** Takes over what has been changed in git by other means. */
  refresh(): Promise<void> {
    return this.commits.run(() => this.readRef());
  }

  private async readRef(): Promise<void> {
    const { responses, unpublishedChanges, settings, transaction } = this.store;
    const head = (await this.ref.head()) ?? "";
    if (head === (settings.get("responsesCommit") ?? "")) return;
    const unseen = new Set(responses.approvedKeys());
    if (head)
      await this.ref.readAll(head, (found) =>
        transaction(() => {
          for (const [key, response] of found) {
            unseen.delete(key);
            const present = responses.get(key);
            if (unpublishedChanges.has(key)) continue;
            if (present && digestOf(present) === digestOf(response)) responses.approve(key);
            else responses.put(key, { ...response, isPublic: true }, "approved");
          }
        }),
      );
    transaction(() => {
      for (const key of unseen) if (!unpublishedChanges.has(key)) responses.delete(key);
      settings.set("responsesCommit", head);
    });
  }
}
