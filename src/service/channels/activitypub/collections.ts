import type { Account } from "../../../model/account";
import type { PublishedSite } from "../../site/published-site";
import type { StatusIndex } from "../../site/status-index";
import type { FollowerStore } from "../../store/followers";
import type { Ids } from "./ids";
import type { JsonObject } from "./json";
import type { Notes } from "./notes";

const PAGE_LENGTH = { outbox: 20, followers: 100 };

function offsetOf(cursor: string): number {
  return /^\d{1,9}$/.test(cursor) ? Number(cursor) : 0;
}

function pagedCollection(id: string, totalItems: number): JsonObject {
  return { id, type: "OrderedCollection", totalItems, first: `${id}?cursor=0` };
}

function page(
  partOf: string,
  offset: number,
  nextOffset: number | undefined,
  orderedItems: unknown[],
): JsonObject {
  const next = nextOffset === undefined ? undefined : `${partOf}?cursor=${nextOffset}`;
  return { id: `${partOf}?cursor=${offset}`, type: "OrderedCollectionPage", partOf, next, orderedItems };
}

/** A former actor lists nothing, as all is listed at the present address. */
export function emptyCollection({ actor }: Ids, name: string): JsonObject | undefined {
  return ["outbox", "followers", "following", "featured"].includes(name)
    ? { id: `${actor}/${name}`, type: "OrderedCollection", totalItems: 0, orderedItems: [] }
    : undefined;
}

/** The actor's collections. Reading them changes nothing. */
export class Collections {
  constructor(
    private readonly ids: Ids,
    private readonly published: PublishedSite,
    private readonly index: StatusIndex,
    private readonly followers: FollowerStore,
    private readonly notes: Notes,
  ) {}

  /** With a `cursor`, one page of it. */
  async named(name: string, account: Account, cursor: string | undefined): Promise<JsonObject | undefined> {
    const id = `${this.ids.actor}/${name}`;
    switch (name) {
      case "outbox":
        return cursor === undefined
          ? pagedCollection(id, this.published.total())
          : this.outboxPage(id, offsetOf(cursor));
      case "followers":
        return cursor === undefined
          ? pagedCollection(id, this.followers.count())
          : this.followersPage(id, offsetOf(cursor));
      case "following":
        return { id, type: "OrderedCollection", totalItems: 0 };
      case "featured": {
        const nodes = account.pinned.flatMap((identifier) => this.published.statusWith(identifier) ?? []);
        return {
          id,
          type: "OrderedCollection",
          orderedItems: await Promise.all(nodes.map((it) => this.notes.note(it))),
        };
      }
      default:
        return undefined;
    }
  }

  private async outboxPage(id: string, offset: number): Promise<JsonObject> {
    const length = PAGE_LENGTH.outbox;
    const found = await this.index.search({ offset, limit: length + 1 });
    const nodes = found
      .slice(0, length)
      .flatMap(({ routes: [route = ""] }) => this.published.statusAt(route) ?? [])
      .filter(({ visibility }) => visibility !== "unlisted");
    const items = await Promise.all(nodes.map((node) => this.notes.creation(node)));
    return page(id, offset, found.length > length ? offset + length : undefined, items);
  }

  private followersPage(id: string, offset: number): JsonObject {
    const length = PAGE_LENGTH.followers;
    const accounts = this.followers.list(offset, length + 1).map(({ account }) => account);
    return page(
      id,
      offset,
      accounts.length > length ? offset + length : undefined,
      accounts.slice(0, length),
    );
  }
}
