import { NO_HANDLE } from "../../../model/account";
import { isWebAddress } from "../../../model/links";
import { utcDateTime } from "../../../model/time";
import { HttpStatusError } from "../../../network/guarded-fetch";
import type { Federation, PrivateMessage, Reaction } from "../../core/federation";
import type { PublishedSite } from "../../site/published-site";
import type { Actor } from "../../store/actors";
import type { Follower, FollowerStore } from "../../store/followers";
import type { Job } from "../../store/jobs";
import type { Mark } from "../../store/marks";
import type { IncomingPost, PostStore } from "../../store/posts";
import type { ActorDirectory } from "./actors";
import { activityJob, answerJob } from "./delivery";
import type { Ids } from "./ids";
import { PUBLIC, type JsonObject } from "./json";
import type { Notes } from "./notes";
import type { PostReader } from "./post-reader";
import { privateNote } from "./private-notes";
import { Refusal } from "../../core/errors";

/** A status code tells the owner little of what is wrong with an address that they have typed. */
function explained(error: unknown, what: string): unknown {
  if (!(error instanceof HttpStatusError) || ![404, 406, 410].includes(error.status)) return error;
  return Object.assign(error, { message: `its server knows no such ${what}` });
}

/** What the owner does toward other accounts, as activities. */
export class Outbox implements Federation {
  constructor(
    private readonly ids: Ids,
    private readonly published: PublishedSite,
    private readonly followers: FollowerStore,
    private readonly directory: ActorDirectory,
    private readonly reader: PostReader,
    private readonly notes: Notes,
    private readonly posts: Pick<PostStore, "own">,
  ) {}

  requireAccount(): void {
    if (!this.published.account())
      throw new Refusal("noHandle", `this needs an account in the fediverse. ${NO_HANDLE}`);
  }

  /** Someone who is stored can be written to while their server is down. */
  async findAccount(name: string): Promise<Actor> {
    try {
      const actor = await this.directory.lookUp(name);
      this.directory.save(actor);
      return actor;
    } catch (error) {
      const stored = isWebAddress(name) ? this.directory.stored(name) : this.directory.storedWithHandle(name);
      if (stored && !(error instanceof HttpStatusError && [404, 410].includes(error.status))) return stored;
      throw explained(error, "account");
    }
  }

  fetchPost(address: string): Promise<IncomingPost> {
    return this.reader.fetch(address).catch((error: unknown) => {
      throw explained(error, "post");
    });
  }

  addressOf(identifier: string): string {
    // A private post keeps the address that it was sent from.
    const post = this.posts.own(identifier);
    return (post?.content && post.url) || this.notes.idOf(identifier);
  }

  identifierAt(address: string): string | undefined {
    return this.ids.parseNote(address)?.identifier;
  }

  react(reaction: Reaction): { jobs: Job[]; mark: Mark } {
    const mark = { ...reaction.mark, activity: this.ids.newActivity(reaction.kind) };
    const activities =
      reaction.kind === "vote" ? this.votes({ ...reaction, mark }) : [this.reaction({ ...reaction, mark })];
    return { mark, jobs: activities.map((it) => this.reactionJob(it, reaction)) };
  }

  undo(reaction: Reaction): Job[] {
    const object = this.reaction(reaction);
    const { to, cc } = object;
    const undo = {
      id: `${reaction.mark.activity}-undo`,
      type: "Undo",
      actor: object.actor,
      to,
      cc,
      object,
    };
    return [this.reactionJob(undo, reaction)];
  }

  sendPrivate(message: PrivateMessage, informed: readonly string[]): { jobs: Job[]; inboxes: string[] } {
    const { iri, content } = message.post;
    const object = this.privateNote(message);
    const [audience, known] = [this.inboxesOf(message), new Set(informed)];
    const common = { actor: object.attributedTo, to: object.to, cc: object.cc, object };
    const creation = { id: `${object.id}#create`, type: "Create", published: object.published, ...common };
    const update = {
      id: this.ids.newActivity("update", object.id),
      type: "Update",
      published: content?.edited,
      ...common,
    };
    return {
      jobs: [
        activityJob(
          creation,
          iri,
          audience.filter((it) => !known.has(it)),
        ),
        // A server whose last follower has left gets no more words.
        activityJob(
          update,
          iri,
          audience.filter((it) => known.has(it)),
        ),
      ],
      inboxes: [...new Set([...informed, ...audience])],
    };
  }

  /** It supersedes what still waits, so that the post's words arrive nowhere after this. */
  deletePrivate(message: PrivateMessage, inboxes: readonly string[]): Job {
    const { id, attributedTo, to, cc } = this.privateNote(message);
    const deletion = {
      id: `${id}#delete`,
      type: "Delete",
      actor: attributedTo,
      to,
      cc,
      object: { id, type: "Tombstone" },
    };
    // An inbox may have moved since, and taken the post along.
    return activityJob(deletion, message.post.iri, [...inboxes, ...this.inboxesOf(message)], true);
  }

  answerFollow(follower: Follower, isAccepted: boolean): Job {
    const inbox = this.directory.stored(follower.account)?.inbox ?? follower.inbox;
    return answerJob(this.ids, isAccepted ? "Accept" : "Reject", { ...follower, inbox });
  }

  privateNote(message: PrivateMessage): JsonObject & { id: string } {
    const { parent } = message.post;
    const isOwnParent = parent !== undefined && (!isWebAddress(parent) || this.published.statusWith(parent));
    return privateNote(this.ids, message, isOwnParent ? this.addressOf(parent) : parent);
  }

  /** Those named get it at their own inboxes, as a shared one belongs to everyone on a server. */
  private inboxesOf({ post, recipients }: PrivateMessage): string[] {
    const followers = post.content?.visibility === "followers" ? this.followers.inboxes() : [];
    const named = recipients.filter(({ sharedInbox }) => !followers.includes(sharedInbox));
    return [...new Set([...followers, ...named.map(({ inbox }) => inbox)])];
  }

  private reaction({ kind, post, author, mark }: Reaction): JsonObject {
    const common = {
      id: mark.activity,
      actor: this.ids.of(mark.activity).actor,
      object: author ? post.iri : this.addressOf(post.iri),
    };
    const named = author ? [author.account] : [];
    if (kind === "like") return { ...common, type: "Like", to: named };
    return {
      ...common,
      type: "Announce",
      to: [PUBLIC],
      cc: [this.ids.followers, ...named],
      published: utcDateTime(Date.now()),
    };
  }

  /** Each choice is a note of its own, with the option's words as its name and no content. */
  private votes({ post, author, mark }: Reaction): JsonObject[] {
    const [{ actor }, to] = [this.ids, [author?.account]];
    return (mark.choices ?? []).map((choice) => {
      const [id, name] = [`${mark.activity}-${choice}`, post.content?.poll?.options[choice]?.name];
      const object = { id, type: "Note", name, attributedTo: actor, inReplyTo: post.iri, to };
      return { id: `${id}-create`, type: "Create", actor, to, object };
    });
  }

  /** One subject keeps a reaction and its undoing in order. */
  private reactionJob(activity: JsonObject, { kind, post, author }: Reaction): Job {
    const followers = kind === "boost" ? this.followers.inboxes() : [];
    const named = author && !followers.includes(author.sharedInbox) ? [author.inbox] : [];
    return activityJob(activity, `${kind} ${post.iri}`, [...followers, ...named]);
  }
}
