// Other servers are told only of what readers can see. So that is read from the site's own JSON-LD, where no
// draft and no skipped status can be.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { LRUCache } from "lru-cache";
import { ACCOUNT_FILE, type Account } from "../../model/account";
import { composedRoute, referenceKey } from "../../model/references";
import {
  documentFile,
  longRoute,
  lookupShardRoute,
  pathOf,
  publishedRoute,
  ROUTES,
  statusFile,
  unlistedDataRoute,
} from "../../model/routes";
import { parentOf } from "../../model/tree";
import type {
  CollectionDocument,
  StatusesDocument,
  StatusNode,
  TopicsDocument,
} from "../../model/vocabulary";
import { shardOf, type LookupEntry } from "../../render/outputs/lookup-index";
import { SECOND } from "../shared/durations";
import type { LiveSite } from "./live-site";
import type { StatusIndex } from "./status-index";

export class PublishedSite {
  /** Parsed files. The document of a long topic is large, so they are few and soon dropped. */
  private readonly cache = new LRUCache<string, { stamp: string; json: unknown }>({
    max: 6,
    ttl: 5 * SECOND,
    ttlAutopurge: true,
  });

  constructor(
    private readonly site: LiveSite,
    private readonly index: StatusIndex,
  ) {}

  /** Nothing unless `site.json` has a handle. */
  account(): Account | undefined {
    return this.json(ACCOUNT_FILE);
  }

  /** Counts the listed statuses. */
  total(): number {
    const months = this.document<StatusesDocument>(ROUTES.statuses)?.months ?? [];
    const topics = this.document<TopicsDocument>(ROUTES.topics)?.items ?? [];
    return [...months, ...topics].reduce((sum, { totalItems }) => sum + totalItems, 0);
  }

  statusAt(route: string): StatusNode | undefined {
    const url = this.site.urlOf(route);
    const unlisted = this.json<StatusNode>(pathOf(unlistedDataRoute(route)));
    const nodes = unlisted ? [unlisted] : this.document<CollectionDocument>(parentOf(route))?.items;
    return nodes?.find((it) => it["@id"] === url);
  }

  statusWith(identifier: string): StatusNode | undefined {
    const shard = this.json<LookupEntry[]>(pathOf(lookupShardRoute(shardOf(identifier))));
    const route = shard?.find((entry) => entry[0] === identifier)?.[1];
    return route === undefined ? undefined : this.statusAt(longRoute(route));
  }

  /** By its IRI, its permalink, or one that it had before. */
  async statusNamed(address: string): Promise<StatusNode | undefined> {
    const key = referenceKey(this.site.urls, address);
    if (!key.startsWith("/")) return this.statusWith(key);
    const { layout, permalinks } = this.site.settings;
    const found = this.statusAt(composedRoute(key));
    if (found || !this.site.hasFile(statusFile(layout, publishedRoute(permalinks, key)))) return found;
    const moved = await this.index.identifierAt(key);
    return moved === undefined ? undefined : this.statusWith(moved);
  }

  private document<Json>(route: string): Json | undefined {
    return this.json(documentFile(this.site.settings.layout, route, "jsonld"));
  }

  private json<Json>(name: string): Json | undefined {
    const path = join(this.site.settings.publicDirectory, name);
    if (!this.site.hasFile(name)) return undefined;
    const { ino, mtimeNs, size } = statSync(path, { bigint: true });
    const [stamp, cached] = [`${ino} ${mtimeNs} ${size}`, this.cache.get(name)];
    if (cached?.stamp === stamp) return cached.json as Json;
    const json = JSON.parse(readFileSync(path, "utf8")) as Json;
    this.cache.set(name, { stamp, json });
    return json;
  }
}
