import type { Branch } from "../../../author/git/branch";
import { topicsOf } from "../../../author/statuses/topics";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { Status } from "../../../model/status";
import { fold } from "../../../render/text/matching";
import { requireScope, type Caller } from "../auth/authenticator";
import type { LiveSite } from "../../site/live-site";
import { invalid } from "../../http/http-error";
import { NEEDED } from "../auth/scopes";
import { statusAt } from "../../site/lookup";
import type { StatusIndex } from "../../site/status-index";
import type { PrivateEntries } from "./private";
import { editableSourceOf, type Source } from "./source";

const QUERIES = ["config", "syndicate-to", "category", "source"];
const [DEFAULT_LIMIT, MAX_LIMIT, MAX_OFFSET] = [20, 100, 10_000];

function numberIn(query: URLSearchParams, name: string, usual: number, highest: number): number {
  const written = query.get(name) ?? String(usual);
  return /^\d+$/.test(written)
    ? Math.min(Number(written), highest)
    : invalid(`${name} must be a whole number.`);
}

function entryOf({ properties, ours }: Source, query: URLSearchParams): object {
  const all = [...properties];
  const wanted = [...query.getAll("properties[]"), ...query.getAll("properties")];
  return wanted.length > 0
    ? { properties: Object.fromEntries(all.filter(([name]) => wanted.includes(name))) }
    : { type: ["h-entry"], properties: Object.fromEntries(all), "status-git": ours };
}

async function itemOf(
  site: LiveSite,
  branch: Branch,
  status: Status,
  query: URLSearchParams,
): Promise<object> {
  return entryOf(await editableSourceOf(site, branch, status), query);
}

/** Drafts first, then the newest statuses. */
async function listed(index: StatusIndex, branch: Branch, query: URLSearchParams): Promise<Status[]> {
  const [state, words] = [query.get("post-status"), query.get("filter") ?? ""];
  const limit = numberIn(query, "limit", DEFAULT_LIMIT, MAX_LIMIT);
  const offset = numberIn(query, "offset", 0, MAX_OFFSET);
  const allDrafts = !state || state === "draft" ? await index.searchDrafts(branch, words) : [];
  const drafts = allDrafts.slice(offset, offset + limit);
  if (state === "draft") return drafts;
  const rest = { words, offset: Math.max(0, offset - allDrafts.length), limit: limit - drafts.length };
  return [...drafts, ...(await index.read(branch, await index.search(rest)))];
}

async function sourceAnswer(
  site: LiveSite,
  index: StatusIndex,
  branch: Branch,
  query: URLSearchParams,
): Promise<object> {
  const url = query.get("url");
  if (url) return itemOf(site, branch, await statusAt(branch, site.urls, url), query);
  const statuses = await listed(index, branch, query);
  return { items: await Promise.all(statuses.map((status) => itemOf(site, branch, status, query))) };
}

export async function answerQuery(
  { site, index, privateEntries }: { site: LiveSite; index: StatusIndex; privateEntries: PrivateEntries },
  caller: Caller,
  query: URLSearchParams,
): Promise<object> {
  switch (query.get("q")) {
    // Some apps test a token by asking nothing.
    case null:
    case "config":
      return {
        "media-endpoint": site.url + SERVICE_ROUTES.media,
        "syndicate-to": [],
        visibility: ["public", "unlisted", "private"],
        q: QUERIES,
      };
    case "syndicate-to":
      return { "syndicate-to": [] };
    case "category":
      return {
        categories: (await site.read(topicsOf)).filter((topic) =>
          fold(topic).includes(fold(query.get("filter") ?? "")),
        ),
      };
    case "source": {
      requireScope(caller, NEEDED.read);
      const found = privateEntries.find(caller, query.get("url") ?? "");
      if (found) return entryOf(privateEntries.source(found), query);
      return site.read((branch) => sourceAnswer(site, index, branch, query));
    }
    default:
      return invalid(`q must be one of: ${QUERIES.join(", ")}.`);
  }
}
