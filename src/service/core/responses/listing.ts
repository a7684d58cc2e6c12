import { LINK_MARKUP } from "../../../model/links";
import type { ListedResponse } from "../../wire/listed-response";
import { ownCaptionOf } from "../../../render/text/caption";
import type { PublishedSite } from "../../site/published-site";
import type { ResponseState, StoredResponse } from "../../store/responses";
import type { Tables } from "../../store/store";
import { isPublishable } from "./intake";

/** Responses as the owner is shown them. */
export class ResponseListing {
  constructor(
    private readonly store: Tables<"responses" | "tombstones">,
    private readonly published: PublishedSite,
  ) {}

  /** Oldest first, a few at a time, as there can be very many. */
  *batches(state: ResponseState): Generator<ListedResponse[]> {
    for (const batch of this.store.responses.batches(state)) yield this.describe(batch);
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
    return this.store.responses.countWaiting();
  }

  /** Also true for a message that has been erased since. */
  isPrivateMessage(address: string): boolean {
    return this.store.tombstones.isPrivateAddress(address);
  }

  private describe(responses: readonly StoredResponse[]): ListedResponse[] {
    const statuses = new Map(
      [...new Set(responses.map((it) => it.status))].map((it) => [it, this.about(it)]),
    );
    return responses.map((response) => {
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
        text: response.text.replace(LINK_MARKUP, (_, href: string, label?: string) =>
          label ? `${label} (${href})` : href,
        ),
        canBePublished: isPublishable(response),
        about: statuses.get(response.status),
      };
    });
  }

  private about(identifier: string): ListedResponse["about"] {
    const node = this.published.statusWith(identifier);
    return node && { url: node["@id"], label: ownCaptionOf(node)?.label ?? node.created };
  }
}
