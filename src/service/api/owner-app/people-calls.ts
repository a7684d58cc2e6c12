// Finding people, and how the owner stands with them.
import * as z from "zod/mini";
import { isWebAddress } from "../../../model/links";
import { quoted } from "../../../model/problem";
import { normalizeTag } from "../../../render/text/inline-links";
import { Refusal } from "../../core/errors";
import type { Followers } from "../../core/following/followers";
import { isHandle } from "../../core/following/following";
import type { People } from "../../core/following/people";
import type { Silencing } from "../../core/following/silencing";
import type { PostFinder } from "../../core/reading/post-finder";
import type { Moderation } from "../../core/responses/moderation";
import { canonicalWho, type Rules } from "../../core/responses/rules";
import type { StoredPerson } from "../../store/actors";
import type { Tables } from "../../store/store";
import {
  PAGE_LENGTH,
  RELATION_CHANGES,
  RULE_KINDS,
  type Person,
  type RelationChange,
  type RuleKind,
} from "../../wire/app-calls";
import { appPostOf, type PostNeeds } from "./app-posts";
import { ID, NOTHING, pageRequestOf, PAGING, type Handlers } from "./handler";

export interface PeopleNeeds extends PostNeeds {
  store: Tables<"posts" | "actors" | "follows" | "peopleLists" | "postLists">;
  people: People;
  followers: Followers;
  silencing: Silencing;
  rules: Rules;
  moderation: Moderation;
  finder: PostFinder;
}

const COMPLETIONS = 6;

/** With no `stored`, the owner. */
function personOf({ store, people, views }: PeopleNeeds, stored?: StoredPerson): Person {
  if (!stored) return { account: views.account(undefined) };
  const isUnreachable = store.follows.get(stored.account)?.trouble !== undefined;
  return { account: views.account(stored.id), relationship: people.relationshipTo(stored), isUnreachable };
}

function peopleWithIds(needs: PeopleNeeds, ids: readonly number[]): Person[] {
  return ids.flatMap((id) => needs.store.actors.withId(id) ?? []).map((it) => personOf(needs, it));
}

/** Asks other servers only about someone who is not stored. */
async function personNamed(needs: PeopleNeeds, name: string): Promise<Person | undefined> {
  const [
    {
      store: { actors },
      people,
    },
    owner,
  ] = [needs, personOf(needs)];
  const handle = isHandle(name) ? name.replace(/^@?/, "@") : "";
  if ([name, handle].some((it) => ["0", owner.account.handle, owner.account.url].includes(it))) return owner;
  const known = /^\d+$/.test(name)
    ? actors.withId(Number(name))
    : actors.person(actors.withHandle(handle)?.account ?? name);
  const found = known ? await people.withProfile(known) : await people.resolve(name);
  return found && personOf(needs, found);
}

function notFound(name: string): never {
  throw new Refusal("notFound", `nobody was found at ${quoted(name)}.`, name);
}

async function relate(
  { people, followers }: PeopleNeeds,
  person: StoredPerson,
  change: RelationChange,
): Promise<void> {
  if (change === "follow" || change === "unfollow") return people.setFollowed(person, change === "follow");
  if (change === "mute" || change === "unmute") return people.setMuted(person, change === "mute");
  if (change === "block" || change === "unblock") return people.setBlocked(person, change === "block");
  const follower = followers.get(person.account);
  if (!follower) throw new Refusal("gone", `${person.handle} neither follows nor asks to.`);
  followers[change === "accept" ? "accept" : "reject"](follower);
}

function namesWithRule({ rules, silencing }: PeopleNeeds, kind: RuleKind): string[] {
  if (kind !== "trusted") return silencing[kind]();
  return rules.list().flatMap(({ who, verdict }) => (verdict === "trust" ? who : []));
}

async function setRule(needs: PeopleNeeds, kind: RuleKind, written: string, isOn: boolean): Promise<void> {
  const { silencing, moderation, rules } = needs;
  let who;
  try {
    who = canonicalWho(written.trim());
  } catch {
    return notFound(written);
  }
  if (isOn === namesWithRule(needs, kind).includes(who)) return;
  if (kind === "muted") silencing[isOn ? "mute" : "unmute"](who);
  else if (isOn) await moderation.decide(kind === "trusted" ? "trust" : "block", [who]);
  else rules.forget(who);
}

export function peopleCalls(
  needs: PeopleNeeds,
): Handlers<"person" | "find" | "completions" | "people" | "relate" | "rules" | "setRule"> {
  const { store, finder, views } = needs;
  const similarTo = (words: string, limit: number): Person[] =>
    peopleWithIds(needs, store.peopleLists.search(words, { limit, offset: 0 }, false));
  const listed = (kind: RuleKind): { who: string; label: string }[] =>
    namesWithRule(needs, kind).map((who) => ({ who, label: store.actors.person(who)?.handle ?? who }));

  return {
    person: {
      input: z.object({ reference: z.string() }),
      run: async ({ reference }) => (await personNamed(needs, reference)) ?? notFound(reference),
    },
    find: {
      input: z.object({ words: z.string().check(z.trim(), z.minLength(1)) }),
      run: async ({ words }) => {
        const stored = isWebAddress(words) ? await finder.find(words).catch(() => undefined) : undefined;
        const post = stored && views.post(stored);
        if (post) return { people: [], posts: [appPostOf(needs, post)] };
        const named = /^\S+[.@:]\S+$/.test(words) ? await personNamed(needs, words) : undefined;
        return { people: named ? [named] : similarTo(words, PAGE_LENGTH), posts: [] };
      },
    },
    completions: {
      input: z.object({ start: z.string().check(z.regex(/^[@#]./)) }),
      run: ({ start }) => {
        if (start.startsWith("@"))
          return similarTo(start.slice(1), PAGE_LENGTH)
            .flatMap(({ account, relationship }) =>
              account.handle.startsWith("@") && !relationship?.isBlocked
                ? { text: account.handle, account }
                : [],
            )
            .sort((a, b) => Number(b.text.startsWith(start)) - Number(a.text.startsWith(start)))
            .slice(0, COMPLETIONS);
        const tag = normalizeTag(start.slice(1));
        return tag
          ? store.postLists.tagsStartingWith(tag, COMPLETIONS).map((it) => ({ text: `#${it}` }))
          : [];
      },
    },
    people: {
      input: z.object({ ...PAGING, list: z.enum(["following", "followers", "requests"]) }),
      run: (input) => {
        const request = pageRequestOf(input);
        const ids = store.peopleLists.page(input.list, request);
        return {
          items: peopleWithIds(needs, ids),
          next: ids.length < request.limit ? undefined : String(ids.at(-1)),
        };
      },
    },
    relate: {
      input: z.object({ id: ID, change: z.enum(RELATION_CHANGES) }),
      run: async ({ id, change }) => {
        const person = store.actors.withId(Number(id)) ?? notFound(id);
        await relate(needs, person, change);
        return personOf(needs, person);
      },
    },
    rules: {
      input: NOTHING,
      run: () => ({ trusted: listed("trusted"), muted: listed("muted"), blocked: listed("blocked") }),
    },
    setRule: {
      input: z.object({ kind: z.enum(RULE_KINDS), who: z.string(), isOn: z.boolean() }),
      run: ({ kind, who, isOn }) => setRule(needs, kind, who, isOn).then(() => null),
    },
  };
}
