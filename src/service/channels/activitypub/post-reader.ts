import { isWebAddress } from "../../../model/links";
import { sanitizeTime } from "../../core/responses/sanitize";
import type { PublishedSite } from "../../site/published-site";
import type { Actor } from "../../store/actors";
import type { IncomingPost } from "../../store/posts";
import type { ActorDirectory } from "./actors";
import type { Ids } from "./ids";
import { hasType, haveOneOrigin, idIn, idsIn, onHostOf, textIn, urlIn, type JsonObject } from "./json";
import { contentOf, isPost, visibilityOf } from "./parse-content";
import { notAcceptable, type Remote } from "./remote";

export type PostObject = JsonObject & { id: string };

/** A post has one author, on its own server. PeerTube also names a video's channel, after the person. */
export function authorOf(post: PostObject): string | undefined {
  const [author, another] = idsIn(post.attributedTo);
  return haveOneOrigin(post.id, author) && (!another || hasType(post, "Video")) ? author : undefined;
}

/** Turns ActivityPub's objects into posts. */
export class PostReader {
  constructor(
    private readonly ids: Ids,
    private readonly published: PublishedSite,
    private readonly remote: Remote,
    private readonly directory: ActorDirectory,
  ) {}

  /** The IRI of the published status that an object's id or a permalink names. */
  async statusAt(id = ""): Promise<string | undefined> {
    if (!this.ids.isOwn(id)) return undefined;
    return (await this.published.statusNamed(this.ids.parseNote(id)?.identifier ?? id))?.identifier;
  }

  /** The post must be known to be its author's. */
  async read(post: PostObject, author: Actor, activity?: JsonObject): Promise<IncomingPost> {
    const parent = idIn(post.inReplyTo) ?? "";
    return {
      iri: post.id,
      url: onHostOf(author.account, urlIn(post.url)) ?? post.id,
      author,
      published: sanitizeTime(textIn(post, "published")),
      parent: isWebAddress(parent)
        ? (this.ids.parseNote(parent)?.identifier ?? (await this.statusAt(parent)) ?? parent)
        : undefined,
      content: contentOf(post, visibilityOf(post, author, activity)),
    };
  }

  async fetch(address: string): Promise<IncomingPost> {
    const post = await this.remote.object(address);
    const author = isPost(post) && !this.ids.isOwn(post.id) ? authorOf(post) : undefined;
    if (!author) throw notAcceptable();
    return this.read(post, await this.directory.known(author));
  }
}
