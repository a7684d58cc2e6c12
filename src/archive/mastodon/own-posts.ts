import { parseUrl } from "../../model/parse-url";
import type { ImportContext, LinkedPost } from "../post";
import { postKeyOf } from "./links";

export interface OwnPost extends LinkedPost {
  addresses: string[];
}

/** Finds the permalinks that the archive's posts have on this site, for the posts that link to them. */
export class OwnPosts {
  private byKey: Map<string, OwnPost> | undefined;

  constructor(
    private readonly reading: ImportContext,
    /** Reads the outbox again, as a post can link to a later one. */
    private readonly list: () => Iterable<OwnPost>,
  ) {}

  /** `ownAddresses` are those of the post that holds the link. Only a link to their host costs a second reading. */
  permalinkOf(address: string, ownAddresses: readonly string[]): string | undefined {
    const { destination, findings } = this.reading;
    const host = parseUrl(address)?.host;
    if (!destination || !ownAddresses.some((it) => parseUrl(it)?.host === host)) return undefined;
    const post = this.index().get(postKeyOf(address));
    const route = post && destination.routeOf(post);
    if (route === undefined) return undefined;
    if (destination.url) return destination.url + route;
    findings.cautions.add(
      "links between your posts still lead to the old server, as this site's address is not known. " +
        "Run git config status.publicUrl https://status.example with yours, and import again.",
    );
    return undefined;
  }

  private index(): Map<string, OwnPost> {
    if (!this.byKey) {
      this.byKey = new Map();
      for (const post of this.list()) for (const it of post.addresses) this.byKey.set(postKeyOf(it), post);
    }
    return this.byKey;
  }
}
