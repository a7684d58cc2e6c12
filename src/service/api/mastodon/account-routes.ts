// Other people, and how the owner stands with them.
import type { Followers } from "../../core/following/followers";
import { isHostName, type People } from "../../core/following/people";
import type { Silencing } from "../../core/following/silencing";
import type { Moderation } from "../../core/responses/moderation";
import { canonicalWho } from "../../core/responses/rules";
import { invalid } from "../../http/http-error";
import type { StoredPerson } from "../../store/actors";
import type { Follower } from "../../store/followers";
import type { PeopleList } from "../../store/people-lists";
import type { Tables } from "../../store/store";
import { relationshipEntity } from "./account-entity";
import { personIdIn } from "./ids";
import { pageAmong, pageOf } from "./paging";
import { notFound, route, type Call, type Route } from "./route";
import type { Scope } from "./scopes";

interface Needs {
  store: Tables<"actors" | "peopleLists" | "followRequests">;
  people: People;
  followers: Followers;
  silencing: Silencing;
  moderation: Moderation;
}

type Change = (person: StoredPerson, call: Call) => unknown;

/** Returns undefined for the owner. */
export function personIn({ store }: { store: Tables<"actors"> }, { id }: Call): StoredPerson | undefined {
  const personId = personIdIn(id);
  return personId === 0 ? undefined : (store.actors.withId(personId || -1) ?? notFound());
}

function relationshipTo({ store, people }: Needs, personId: number): object | undefined {
  const person = store.actors.withId(personId || -1);
  return person
    ? relationshipEntity(personId, people.relationshipTo(person))
    : personId === 0
      ? relationshipEntity(0)
      : undefined;
}

function peoplePage({ store }: Needs, call: Call, list: PeopleList): object[] {
  return pageOf(
    call,
    (page) => store.peopleLists.page(list, page),
    (id) => id,
  ).map((id) => call.entities.accountWithId(id));
}

function changeRoutes(needs: Needs): Route[][] {
  const { store, people, followers } = needs;
  const request = ({ account }: StoredPerson): Follower => store.followRequests.get(account) ?? notFound();
  const mute: Change = (person, { given }) => {
    if (given.count("duration", 0, Infinity) > 0)
      invalid("a mute on this site lasts until you end it. Choose no duration.");
    people.setMuted(person, true);
  };
  const removeFollower: Change = ({ account }) => {
    const follower = followers.get(account);
    if (follower) followers.reject(follower);
  };
  const changes: [path: string, Scope, Change][] = [
    ["accounts/:id/follow", "write:follows", (it) => people.setFollowed(it, true)],
    ["accounts/:id/unfollow", "write:follows", (it) => people.setFollowed(it, false)],
    ["accounts/:id/remove_from_followers", "write:follows", removeFollower],
    ["accounts/:id/mute", "write:mutes", mute],
    ["accounts/:id/unmute", "write:mutes", (it) => people.setMuted(it, false)],
    ["accounts/:id/block", "write:blocks", (it) => people.setBlocked(it, true)],
    ["accounts/:id/unblock", "write:blocks", (it) => people.setBlocked(it, false)],
    ["follow_requests/:id/authorize", "write:follows", (it) => followers.accept(request(it))],
    ["follow_requests/:id/reject", "write:follows", (it) => followers.reject(request(it))],
  ];
  return changes.map(([path, scope, change]) =>
    route(`POST /api/v1/${path}`, scope, async (call) => {
      const person = personIn(needs, call) ?? invalid("that is your own account.");
      await change(person, call);
      return relationshipTo(needs, person.id);
    }),
  );
}

function hostRoutes({ silencing, moderation }: Needs): Route[][] {
  const hostIn = ({ given }: Call): string => {
    const who = canonicalWho(given.text("domain"));
    return isHostName(who) ? who : invalid("domain must be a host, such as social.example.");
  };
  return [
    route("GET /api/v1/domain_blocks", "read:blocks", () => silencing.blocked().filter(isHostName)),
    route("POST /api/v1/domain_blocks", "write:blocks", (call) =>
      moderation.decide("block", [hostIn(call)]).then(() => ({})),
    ),
    route("DELETE /api/v1/domain_blocks", "write:blocks", (call) => {
      if (silencing.blocked().includes(hostIn(call))) silencing.unblock(hostIn(call));
      return {};
    }),
  ];
}

export function accountRoutes(needs: Needs): Route[] {
  const { people } = needs;
  const silenced = (call: Call, how: "muted" | "blocked"): object[] =>
    pageAmong(call, people.silenced(how), (id) => id).map((id) => call.entities.accountWithId(id));
  return [
    route("GET /api/v1/accounts/relationships", "read:follows", ({ given }) =>
      given.list("id").flatMap((id) => relationshipTo(needs, personIdIn(id)) ?? []),
    ),
    route("GET /api/v1/accounts/:id", "read:accounts", async (call) => {
      const person = personIn(needs, call);
      return call.entities.accountWithId(person ? (await people.withProfile(person)).id : 0);
    }),
    // Who follows somebody else is known only to their server.
    ...(["followers", "following"] as const).map((list) =>
      route(`GET /api/v1/accounts/:id/${list}`, "read:accounts", (call) =>
        personIn(needs, call) ? [] : peoplePage(needs, call, list),
      ),
    ),
    route("GET /api/v1/follow_requests", "read:follows", (call) => peoplePage(needs, call, "requests")),
    route("GET /api/v1/mutes", "read:mutes", (call) => silenced(call, "muted")),
    route("GET /api/v1/blocks", "read:blocks", (call) => silenced(call, "blocked")),
    ...changeRoutes(needs),
    ...hostRoutes(needs),
  ].flat();
}
