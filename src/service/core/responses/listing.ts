import type { ListedResponse } from "../../wire/listed-response";
import { ownCaptionOf } from "../../../render/text/caption";
import type { PublishedSite } from "../../site/published-site";
import type { ResponseState, StoredResponse } from "../../store/responses";
import type { Tables } from "../../store/store";
import { withAddressesShown } from "../reading/post-text";
import { isPublishable } from "./intake";

/** Responses as the owner is shown them. */
export class ResponseListing {
  constructor(
    private readonly store: Tables<"responses" | "tombstones" | "deletedStatuses">,
    private readonly published: PublishedSite,
  ) {}

  /** Oldest first, a few at a time, as there can be very many. */
  *batches(state: ResponseState): Generator<ListedResponse[]> {
    for (const batch of this.store.responses.batches(state)) {
      const listed = this.describe(batch);
      if (listed.length > 0) yield listed;
    }
  }

  /** The newest reactions and then the newest others, each oldest first. So no number of likes buries a reply. */
  newestWaiting(limits: { reactions: number; others: number }): ListedResponse[] {
    const { responses } = this.store;
    const newestFirst = [
      ...responses.newestWaiting(false, limits.others),
      ...responses.newestWaiting(true, limits.reactions),
    ];
    return this.describe(newestFirst.reverse());
  }

  countWaiting(): number {
    const { responses, deletedStatuses } = this.store;
    return responses.countWaiting() - responses.countWaitingAbout(deletedStatuses.deletedBefore());
  }

  /** Also true for a message that has been erased since. */
  isPrivateMessage(address: string): boolean {
    return this.store.tombstones.isPrivateAddress(address);
  }

  /** Public responses to a status that is not on the site are left out, until it comes back. */
  private describe(responses: readonly StoredResponse[]): ListedResponse[] {
    const statuses = new Map(
      [...new Set(responses.map((it) => it.status))].map((it) => [it, this.about(it)]),
    );
    const isOrphan = (it: StoredResponse): boolean => isPublishable(it) && !statuses.get(it.status);
    return responses
      .filter((it) => !isOrphan(it))
      .map((response) => {
        const {
          shortId: id,
          kind,
          url,
          author,
          published,
          summary,
          isPublic,
          isOnlyForOwner = false,
        } = response;
        return {
          ...{ id, kind, url, author, published, summary, isPublic, isOnlyForOwner },
          text: withAddressesShown(response.text),
          canBePublished: isPublishable(response),
          about: statuses.get(response.status),
        };
      });
  }

  about(identifier: string): ListedResponse["about"] {
    const node = this.published.statusWith(identifier);
    return node && { url: node["@id"], label: ownCaptionOf(node)?.label ?? node.created };
  }
}
