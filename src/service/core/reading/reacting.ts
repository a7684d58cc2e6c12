import { quoted, UserError } from "../../../model/problem";
import { utcDateTime } from "../../../model/time";
import { isPrivate } from "../../../model/visibility";
import type { JobRunner } from "../../jobs/job-runner";
import type { Actor } from "../../store/actors";
import type { Mark } from "../../store/marks";
import type { StoredPost } from "../../store/posts";
import type { Tables } from "../../store/store";
import type { Poll } from "../../wire/posts";
import { Refusal } from "../errors";
import type { Federation, Reaction } from "../federation";

export type Toggle = "like" | "boost" | "bookmark";

/** Returns the indexes of the options that are meant by their numbers, from 1, or by their words. */
export function choicesIn({ options }: Poll, written: readonly string[]): number[] {
  return written.map((choice) => {
    const byName = options.findIndex(({ name }) => name.toLowerCase() === choice.toLowerCase());
    const index = /^\d+$/.test(choice) && options[Number(choice) - 1] ? Number(choice) - 1 : byName;
    if (index >= 0) return index;
    const list = options.map(({ name }, place) => `\n  ${place + 1}. ${name}`).join("");
    throw new UserError(`${quoted(choice)} is no option. Give one of these numbers:${list}`);
  });
}

/** The owner's likes, boosts, bookmarks and votes. None of them enters git. */
export class Reacting {
  constructor(
    private readonly store: Tables<"marks" | "posts" | "actors">,
    private readonly federation: Federation,
    private readonly jobs: JobRunner,
  ) {}

  /** Returns false if that was so already. */
  set(post: StoredPost, kind: Toggle, isOn: boolean): boolean {
    const { marks, posts } = this.store;
    const earlier = marks.on(post.id)[kind];
    if (isOn === (earlier !== undefined)) return false;
    if (kind === "boost" && isOn && (!post.isPublic || isPrivate(post.content?.visibility)))
      throw new UserError("that post is not public, so it cannot be boosted.");
    this.store.transaction(() => {
      if (earlier) {
        marks.delete(post.id, kind);
        if (kind !== "bookmark")
          this.federation.undo(this.reaction(kind, post, earlier)).forEach((it) => this.jobs.add(it));
      } else marks.add(post.id, kind, kind === "bookmark" ? {} : this.send(this.reaction(kind, post, {})));
      if (kind !== "boost") return;
      // As a post, the boost has an id of its own, and a place in the timeline.
      if (earlier) return posts.delete(posts.boostOf(post.id, undefined)?.id ?? 0);
      const iri = marks.on(post.id).boost?.activity ?? "";
      posts.addToTimeline(posts.add({ iri, published: utcDateTime(Date.now()), boostedId: post.id }));
    });
    return true;
  }

  /** A vote cannot be taken back, as the protocol has no way to. */
  vote(post: StoredPost, chosen: readonly number[]): void {
    const { marks, posts } = this.store;
    const [{ content }, choices] = [post, [...new Set(chosen)]];
    const poll = content?.poll;
    if (!content || !poll) throw new UserError("that post has no poll.");
    if (marks.on(post.id).vote)
      throw new Refusal("pollClosed", "you have voted in that poll, and a vote cannot be changed.");
    if (Date.parse(poll.endsAt ?? "") < Date.now()) throw new Refusal("pollClosed", "that poll has closed.");
    if (
      choices.length === 0 ||
      choices.some((it) => !poll.options[it]) ||
      (choices.length > 1 && !poll.isMultiple)
    )
      throw new UserError(
        `that poll takes ${poll.isMultiple ? "one or more" : "exactly one"} of its options.`,
      );
    const options = poll.options.map((it, index) => ({
      ...it,
      votes: it.votes + Number(choices.includes(index)),
    }));
    this.store.transaction(() => {
      marks.add(post.id, "vote", this.send(this.reaction("vote", post, { choices })));
      posts.setContent(post.id, {
        ...content,
        poll: { ...poll, options, voters: poll.voters && poll.voters + 1 },
      });
    });
  }

  private send(reaction: Reaction): Mark {
    this.federation.requireAccount();
    const { jobs, mark } = this.federation.react(reaction);
    for (const job of jobs) this.jobs.add(job);
    return mark;
  }

  private reaction(kind: Reaction["kind"], post: StoredPost, mark: Mark): Reaction {
    return {
      kind,
      post,
      mark,
      author: post.authorId === undefined ? undefined : this.authorOf(post.authorId, kind),
    };
  }

  private authorOf(id: number, kind: Reaction["kind"]): Actor {
    const person = this.store.actors.withId(id);
    const actor = person && this.store.actors.get(person.account);
    if (actor) return actor;
    const source = person?.profile?.isFeed ? "a feed" : "a web page";
    throw new Refusal(
      "readOnly",
      `that post is from ${source}, which cannot take a ${kind}. You can bookmark it, or post a link to it.`,
    );
  }
}
