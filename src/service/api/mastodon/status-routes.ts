// Reading one post, and reacting to it.
import type { PostFinder } from "../../core/reading/post-finder";
import type { Reacting, Toggle } from "../../core/reading/reacting";
import type { Timeline } from "../../core/reading/timeline";
import { invalid } from "../../http/http-error";
import type { StoredPost } from "../../store/posts";
import type { Tables } from "../../store/store";
import { pageAmong } from "./paging";
import { notFound, route, type Call, type Route } from "./route";
import type { Scope } from "./scopes";
import { visibilityIn } from "./visibility";

interface Needs {
  store: Tables<"posts" | "postLists">;
  timeline: Timeline;
  finder: PostFinder;
  reacting: Reacting;
}

const TOGGLES: [name: string, Toggle, Scope][] = [
  ["favourite", "like", "write:favourites"],
  ["reblog", "boost", "write:statuses"],
  ["bookmark", "bookmark", "write:bookmarks"],
];
const IN_AN_EDIT = ["content", "spoiler_text", "sensitive", "account", "poll", "media_attachments", "emojis"];

/** A boost stands for its post. */
function storedPost({ store }: Needs, { id, entities }: Call): StoredPost {
  const post = entities.post(id);
  return store.posts.get(Number((post.boosted ?? post).id)) ?? notFound();
}

/** A new boost is answered with the boost itself, and anything else with the post. */
function toggle(needs: Needs, call: Call, kind: Toggle, isOn: boolean): object {
  const post = storedPost(needs, call);
  if (kind === "boost" && isOn && (visibilityIn(call.given, "visibility") ?? "public") !== "public")
    invalid("a boost from this site is always public, so nothing was boosted.");
  needs.reacting.set(post, kind, isOn);
  const boost = kind === "boost" ? needs.store.posts.boostOf(post.id, undefined) : undefined;
  return call.entities.status(call.entities.post((boost ?? post).id));
}

function reactors({ store }: Needs, call: Call, kind: "like" | "boost"): object[] {
  const { iri, isLiked, isBoosted } = call.entities.post(call.id);
  const ids = [
    ...store.postLists.reactors(kind, iri),
    ...((kind === "like" ? isLiked : isBoosted) ? [0] : []),
  ];
  return pageAmong(call, ids, (id) => id).map((id) => call.entities.accountWithId(id));
}

function pollOf({ entities, id }: Call): unknown {
  return entities.status(entities.post(id)).poll ?? notFound();
}

export function statusRoutes(needs: Needs): Route[] {
  return [
    route("GET /api/v1/statuses/:id", "read:statuses", ({ id, entities }) =>
      entities.status(entities.post(id)),
    ),
    route("GET /api/v1/statuses/:id/context", "read:statuses", async (call) => {
      const { ancestors, descendants } = await needs.timeline.thread(String(storedPost(needs, call).id));
      return {
        ancestors: call.entities.statuses(ancestors),
        descendants: call.entities.statuses(descendants),
      };
    }),
    // Only the present version is kept.
    route("GET /api/v1/statuses/:id/history", "read:statuses", ({ id, entities }) => {
      const status = entities.status(entities.post(id));
      const version = Object.fromEntries(IN_AN_EDIT.map((name) => [name, status[name]]));
      return [{ ...version, created_at: status.edited_at ?? status.created_at }];
    }),
    route("GET /api/v1/statuses/:id/favourited_by", "read:accounts", (call) => reactors(needs, call, "like")),
    route("GET /api/v1/statuses/:id/reblogged_by", "read:accounts", (call) => reactors(needs, call, "boost")),
    ...TOGGLES.flatMap(([name, kind, scope]) => [
      route(`POST /api/v1/statuses/:id/${name}`, scope, (call) => toggle(needs, call, kind, true)),
      route(`POST /api/v1/statuses/:id/un${name}`, scope, (call) => toggle(needs, call, kind, false)),
    ]),
    route("GET /api/v1/polls/:id", "read:statuses", async (call) => {
      const { iri, content } = storedPost(needs, call);
      // If its server does not answer, the results that are stored will do.
      if (content?.poll) await needs.finder.fetch(iri).catch(() => undefined);
      return pollOf(call);
    }),
    route("POST /api/v1/polls/:id/votes", "write:statuses", (call) => {
      needs.reacting.vote(storedPost(needs, call), call.given.list("choices").map(Number));
      return pollOf(call);
    }),
  ].flat();
}
