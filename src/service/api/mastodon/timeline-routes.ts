import { normalizeTag } from "../../../render/text/inline-links";
import type { People } from "../../core/following/people";
import type { Conversation, Conversations } from "../../core/reading/conversations";
import type { PostFilter, PostLists } from "../../core/reading/post-lists";
import { OWNER_ID, type PostViews } from "../../core/reading/post-views";
import type { Timeline } from "../../core/reading/timeline";
import type { PageRequest } from "../../store/paging";
import type { Tables } from "../../store/store";
import type { ListedPost } from "../../wire/posts";
import { personIn } from "./account-routes";
import { pageAmong, pageOf } from "./paging";
import { notFound, route, type Call, type Route } from "./route";

interface Needs {
  store: Tables<"actors" | "posts">;
  postLists: PostLists;
  timeline: Timeline;
  conversations: Conversations;
  people: People;
  views: PostViews;
}

function statusPage(call: Call, read: (page: PageRequest) => ListedPost[]): object[] {
  return call.entities.statuses(pageOf(call, read, ({ id }) => id));
}

function filterIn({ given }: Call): PostFilter {
  const tag = given.text("tagged") && normalizeTag(given.text("tagged"));
  return ({ author, parent, boosted, attachments = [], tags = [] }) => {
    const refusals = {
      only_media: attachments.length === 0,
      // As on Mastodon, the parts of one's own thread are no replies.
      exclude_replies: parent !== undefined && parent.authorId !== author.id,
      exclude_reblogs: boosted !== undefined,
      local: author.id !== OWNER_ID,
      remote: author.id === OWNER_ID,
    };
    return (
      Object.entries(refusals).every(([name, applies]) => !applies || !given.flag(name)) &&
      (!tag || tags.includes(tag))
    );
  };
}

async function accountStatuses(needs: Needs, call: Call): Promise<object[]> {
  const [{ given, entities }, person] = [call, personIn(needs, call)];
  if (given.flag("pinned")) {
    const pinned = person || given.has("max_id") ? [] : entities.own.pinned;
    return entities.statuses(needs.views.posts(pinned.flatMap((iri) => needs.store.posts.own(iri) ?? [])));
  }
  if (person && !given.text("max_id") && !given.flag("only_media")) await needs.people.loadPreview(person);
  return statusPage(call, (page) => needs.postLists.ofAuthor(person?.id, page, filterIn(call)));
}

function marked({ timeline }: Needs, call: Call, kind: "bookmark" | "like"): object[] {
  const entries = pageOf(
    call,
    (page) => timeline.marked(kind, page),
    ({ id }) => id,
  );
  return call.entities.statuses(entries.map(({ post }) => post));
}

function conversationEntity({ entities }: Call, { id, people, isUnread, lastId }: Conversation): object {
  const accounts = (people.length > 0 ? people : [0]).map((it) => entities.accountWithId(it));
  return { id: String(id), unread: isUnread, accounts, last_status: entities.status(entities.post(lastId)) };
}

function conversationRoutes({ conversations }: Needs): Route[][] {
  const named = ({ id }: Call): Conversation =>
    conversations.list().find((it) => String(it.id) === id) ?? notFound();
  return [
    route("GET /api/v1/conversations", "read:statuses", (call) =>
      pageAmong(call, conversations.list(), ({ lastId }) => lastId).map((it) => conversationEntity(call, it)),
    ),
    route("POST /api/v1/conversations/:id/read", "write:conversations", (call) => {
      conversations.markRead(named(call));
      return conversationEntity(call, named(call));
    }),
    route("DELETE /api/v1/conversations/:id", "write:conversations", (call) => {
      conversations.hide(named(call));
      return {};
    }),
  ];
}

export function timelineRoutes(needs: Needs): Route[] {
  const { postLists } = needs;
  const tagIn = ({ id }: Call): string => normalizeTag(id.replace(/^#/, "")) ?? id;
  return [
    route("GET /api/v1/timelines/home", "read:statuses", (call) =>
      statusPage(call, (page) => postLists.home(page)),
    ),
    // The owner is everyone on this server.
    route("GET /api/v1/timelines/public", "read:statuses", (call) => {
      const keep = filterIn(call);
      const isListed: PostFilter = (it) => it.visibility === "public" && !it.boosted && keep(it);
      return call.given.flag("remote")
        ? []
        : statusPage(call, (page) => postLists.ofAuthor(undefined, page, isListed));
    }),
    route("GET /api/v1/timelines/tag/:id", "read:statuses", (call) =>
      statusPage(call, (page) => postLists.tagged(tagIn(call), page, filterIn(call))),
    ),
    route("GET /api/v1/tags/:id", "read:statuses", (call) => ({
      ...call.entities.tag(tagIn(call)),
      history: [],
      following: false,
    })),
    route("GET /api/v1/accounts/:id/statuses", "read:statuses", (call) => accountStatuses(needs, call)),
    route("GET /api/v1/bookmarks", "read:bookmarks", (call) => marked(needs, call, "bookmark")),
    route("GET /api/v1/favourites", "read:favourites", (call) => marked(needs, call, "like")),
    ...conversationRoutes(needs),
  ].flat();
}
