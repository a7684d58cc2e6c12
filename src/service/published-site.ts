// Other servers are told only of what readers can see. So that is read from the site's own JSON-LD, where no
// draft and no skipped status can be.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { ACCOUNT_FILE, type Account } from "../model/account";
import { composedRoute, referenceKey } from "../model/references";
import {
  documentFile,
  longRoute,
  lookupShardRoute,
  pathOf,
  publishedRoute,
  ROUTES,
  statusFile,
} from "../model/routes";
import { parentOf } from "../model/tree";
import type { CollectionDocument, StatusesDocument, StatusNode, TopicsDocument } from "../model/vocabulary";
import { shardOf, type LookupEntry } from "../render/outputs/lookup-index";
import type { LiveSite } from "./site/live-site";
import { findIfThere } from "./api/micropub/source";

const MOST_HELD = 6;

export class PublishedSite {
  /** The files that were parsed last. */
  private readonly held = new Map<string, { stamp: string; json: unknown }>();

  constructor(private readonly site: LiveSite) {}

  /** Nothing unless `site.json` has a handle. */
  account(): Account | undefined {
    return this.json(ACCOUNT_FILE);
  }

  total(): number {
    const months = this.document<StatusesDocument>(ROUTES.statuses)?.months ?? [];
    const topics = this.document<TopicsDocument>(ROUTES.topics)?.items ?? [];
    return [...months, ...topics].reduce((sum, { totalItems }) => sum + totalItems, 0);
  }

  statusAt(route: string): StatusNode | undefined {
    const url = this.site.urlOf(route);
    return this.document<CollectionDocument>(parentOf(route))?.items.find((it) => it["@id"] === url);
  }

  statusWith(identifier: string): StatusNode | undefined {
    const shard = this.json<LookupEntry[]>(pathOf(lookupShardRoute(shardOf(identifier))));
    const route = shard?.find((entry) => entry[0] === identifier)?.[1];
    return route === undefined ? undefined : this.statusAt(longRoute(route));
  }

  /** By its IRI, its permalink, or one that it had before. */
  async statusNamed(address: string): Promise<StatusNode | undefined> {
    const key = referenceKey([this.site.url], address);
    if (!key.startsWith("/")) return this.statusWith(key);
    const { layout, permalinks } = this.site.settings;
    const found = this.statusAt(composedRoute(key));
    if (found || !this.site.hasFile(statusFile(layout, publishedRoute(permalinks, key)))) return found;
    const moved = await this.site.read((branch) => findIfThere(branch, key));
    return moved && this.statusWith(moved.identifier);
  }

  /** Lets go of what was read, since a long topic is large. */
  rest(): void {
    this.held.clear();
  }

  private document<Json>(route: string): Json | undefined {
    return this.json(documentFile(this.site.settings.layout, route, "jsonld"));
  }

  private json<Json>(name: string): Json | undefined {
    const path = join(this.site.settings.publicDirectory, name);
    if (!this.site.hasFile(name)) return undefined;
    const { ino, mtimeNs, size } = statSync(path, { bigint: true });
    const [stamp, known] = [`${ino} ${mtimeNs} ${size}`, this.held.get(name)];
    const json: unknown = known?.stamp === stamp ? known.json : JSON.parse(readFileSync(path, "utf8"));
    this.held.delete(name);
    this.held.set(name, { stamp, json });
    for (const oldest of this.held.keys()) if (this.held.size > MOST_HELD) this.held.delete(oldest);
    return json as Json;
  }
}
