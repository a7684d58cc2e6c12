import type { Context } from "hono";
import type { Rules } from "../../core/responses/rules";
import { publicUrlOf } from "../../http/public-url";
import type { Actor } from "../../store/actors";
import type { StoredPost } from "../../store/posts";
import type { Tables } from "../../store/store";
import { isSignedBy } from "./actors";
import { idIn, type JsonObject } from "./json";
import type { Outbox } from "./outbox";
import { proofOf } from "./signatures";

/** Decides who may see a private post of the owner's. */
export class PrivateAccess {
  constructor(
    private readonly siteUrls: readonly string[],
    private readonly store: Tables<"posts" | "privatePosts" | "actors" | "followers">,
    private readonly rules: Rules,
    private readonly outbox: Outbox,
  ) {}

  /** Returns the private post with that IRI, if `actor` is in its audience. */
  postFor(actor: Actor, iri: string): StoredPost | undefined {
    const { posts, privatePosts, followers } = this.store;
    const post = posts.own(iri);
    if (!post || !privatePosts.get(post.id) || this.rules.blocks(actor)) return undefined;
    const isFollower = post.content?.visibility === "followers" && followers.get(actor.account) !== undefined;
    return isFollower || privatePosts.recipients(post.id).includes(actor.account) ? post : undefined;
  }

  /** Everyone in an audience is stored with their key, so a stranger's signature costs no fetch. */
  async noteFor(context: Context, iri: string): Promise<JsonObject | undefined> {
    const { actors, privatePosts } = this.store;
    const url = publicUrlOf(this.siteUrls, context);
    const proof = await proofOf({ method: "GET", url, headers: { ...context.req.header(), host: url.host } });
    const signers = proof
      ? actors.withKey(idIn(proof.keyId) ?? "").filter((it) => isSignedBy(it, proof))
      : [];
    const post = signers.map((it) => this.postFor(it, iri)).find(Boolean);
    const recipients = post ? privatePosts.recipients(post.id).flatMap((it) => actors.get(it) ?? []) : [];
    return post && this.outbox.privateNote({ post, recipients });
  }
}
