import { isWebAddress } from "../../../model/links";
import { normalizeTag } from "../../../render/text/inline-links";
import { isHandle } from "../../core/following/following";
import type { People } from "../../core/following/people";
import type { PostFinder } from "../../core/reading/post-finder";
import type { PostViews } from "../../core/reading/post-views";
import type { StatusIndex } from "../../site/status-index";
import type { Tables } from "../../store/store";
import type { ListedPost } from "../../wire/posts";
import { accountId, acctOf, personIdInAcct } from "./ids";
import { limitOf } from "./paging";
import { notFound, route, type Call, type Route } from "./route";

interface Needs {
  store: Tables<"actors" | "posts" | "peopleLists" | "postLists">;
  index: StatusIndex;
  finder: PostFinder;
  people: People;
  views: PostViews;
}

const MAX_OFFSET = 10_000;

function rangeOf(call: Call): { limit: number; offset: number } {
  return { limit: limitOf(call), offset: call.given.count("offset", 0, MAX_OFFSET) };
}

/** The id of the one whom a handle or an address names. With `mayFetch`, other servers are asked. */
async function personNamed(
  { store, people, views }: Needs,
  { entities }: Call,
  name: string,
  mayFetch: boolean,
): Promise<number | undefined> {
  const [{ actors }, acct] = [store, name.replace(/^@/, "")];
  const isOwn = acct.toLowerCase() === entities.own.handle.toLowerCase() || entities.isOwnHandle(`@${acct}`);
  if (isOwn || name.replace(/\/(?:@[^/]+)?$/, "") === entities.siteUrl) return 0;
  const madeUp = actors.withId(personIdInAcct(acct) || -1);
  if (madeUp && acctOf(views.account(madeUp.id)) === acct) return madeUp.id;
  if (!isHandle(name) && !isWebAddress(name)) return undefined;
  const known = actors.person(actors.withHandle(`@${acct}`)?.account ?? name);
  return (known ?? (mayFetch ? await people.resolve(name) : undefined))?.id;
}

async function findAccounts(needs: Needs, call: Call): Promise<object[]> {
  const [{ given, entities }, range] = [call, rangeOf(call)];
  const query = given.text("q");
  const named = await personNamed(needs, call, query, given.flag("resolve"));
  const similar = (): number[] =>
    query ? needs.store.peopleLists.search(query, range, given.flag("following")) : [];
  const ids = named === undefined ? similar() : range.offset === 0 ? [named] : [];
  return ids.map((id) => entities.accountWithId(id));
}

/** An address finds that post, and words find the owner's own statuses. */
async function findPosts({ store, index, finder, views }: Needs, call: Call): Promise<ListedPost[]> {
  const [{ given }, range] = [call, rangeOf(call)];
  const words = given.text("q");
  if (isWebAddress(words)) {
    const finding = given.flag("resolve") ? finder.find(words) : finder.stored(words);
    const post = range.offset === 0 && (await finding.catch(() => undefined));
    return post ? views.posts([post]) : [];
  }
  if (words === "" || ![accountId(0), ""].includes(given.text("account_id"))) return [];
  const found = await index.search({ words, ...range });
  return views.posts(found.flatMap(({ id }) => store.posts.get(Number(id)) ?? []));
}

function findTags({ store }: Needs, call: Call): object[] {
  const [start, { limit, offset }] = [normalizeTag(call.given.text("q").replace(/^#/, "")), rangeOf(call)];
  const tags = start ? store.postLists.tagsStartingWith(start, offset + limit).slice(offset) : [];
  return tags.map((it) => ({ ...call.entities.tag(it), history: [], following: false }));
}

async function search(needs: Needs, call: Call): Promise<object> {
  const wants = (type: string): boolean => [type, ""].includes(call.given.text("type"));
  const posts = wants("statuses") ? await findPosts(needs, call) : [];
  // The page of a post often names its author's feed, which is not what was asked for.
  const isPost = posts.length > 0 && isWebAddress(call.given.text("q"));
  return {
    accounts: wants("accounts") && !isPost ? await findAccounts(needs, call) : [],
    statuses: call.entities.statuses(posts),
    hashtags: wants("hashtags") ? findTags(needs, call) : [],
  };
}

export function searchRoutes(needs: Needs): Route[] {
  return [
    route("GET /api/v2/search", "read:search", (call) => search(needs, call)),
    route("GET /api/v1/accounts/search", "read:accounts", (call) => findAccounts(needs, call)),
    route("GET /api/v1/accounts/lookup", "read:accounts", async (call) =>
      call.entities.accountWithId(
        (await personNamed(needs, call, call.given.text("acct"), true)) ?? notFound(),
      ),
    ),
  ].flat();
}
