// Between the account's records of version 1 and the database.
import { hashOf } from "../../shared/hash";
import type { Announcement } from "../announcements";
import { categoryOf } from "../response-keys";
import type { Tables } from "../store";
import { SCHEMAS, type AccountRecords, type RecordOf } from "./records";

export type AccountTables = Tables<
  "settings" | "actors" | "followers" | "announcements" | "rules" | "responses" | "tombstones"
>;

/** The fields of a `told` record that the ActivityPub channel keeps. */
type Federated = Pick<RecordOf<"told">, "returns" | "audience" | "inboxes" | "isUnthreaded" | "updated">;

export function announcementOf(told: RecordOf<"told">): Announcement | undefined {
  const { identifier, state, fingerprint, page, returns, audience, inboxes, isUnthreaded, updated } = told;
  const activitypub: Federated = { returns, audience, inboxes, isUnthreaded, updated };
  return state === "fetched"
    ? undefined
    : { identifier, state, fingerprint, page, channels: { activitypub } };
}

function importKeys({ settings }: AccountTables, keys: AccountRecords["key"]): void {
  const all = [settings.get("key"), ...Object.values(keys).map((it) => it.privateKey)];
  if (keys.main) settings.set("key", keys.main.privateKey);
  const retired = [...(settings.get("retiredKeys") ?? []), ...all.flatMap((it) => it ?? [])];
  settings.set(
    "retiredKeys",
    [...new Set(retired)].filter((it) => it !== settings.get("key")),
  );
}

/** The key, the profile and the move are replaced. Of all else, only what is missing is added. */
export function importAccount(store: AccountTables, records: AccountRecords): void {
  const { settings, actors, followers, announcements, rules, responses, tombstones } = store;
  importKeys(store, records.key);
  if (records.profile.main) settings.set("profile", records.profile.main);
  if (records.move.main) settings.set("movedTo", records.move.main.movedTo);
  for (const { account, handle, inbox, follow } of Object.values(records.followers)) {
    if (!actors.get(account))
      actors.save({ account, handle, name: "", url: account, inbox, sharedInbox: inbox, fetchedAt: 0 });
    if (!followers.get(account)) followers.add(account, follow);
  }
  for (const announcement of Object.values(records.told).map(announcementOf))
    if (announcement && !announcements.get(announcement.identifier)) announcements.set(announcement);
  for (const rule of Object.values(records.rules)) if (!rules.verdictOn(rule.who)) rules.set(rule);
  for (const [key, response] of Object.entries(records.responses)) {
    if (!responses.get(key)) responses.put(key, response, "waiting");
    if (categoryOf(response) === "message")
      for (const it of [response.url, response.source]) tombstones.addPrivateAddress(it);
  }
}

function toldOf({ channels, ...announcement }: Announcement): RecordOf<"told"> {
  const federated = (channels.activitypub as Federated | undefined) ?? { returns: 0, inboxes: [] };
  return { ...announcement, ...federated, isFederated: announcement.state !== "deleted" };
}

function keyed<T>(values: readonly T[], keyOf: (value: T) => string): Record<string, T> {
  return Object.fromEntries(values.map((value) => [keyOf(value), value]));
}

export function exportAccount(store: AccountTables): AccountRecords {
  const { settings, followers, announcements, rules, responses } = store;
  const main = <T>(value: T | undefined): Record<string, T> => (value ? { main: value } : {});
  const [key, movedTo] = [settings.get("key"), settings.get("movedTo")];
  const retired = (settings.get("retiredKeys") ?? []).map((privateKey) => ({ privateKey }));
  const waiting = [...responses.batches("waiting")].flat();
  return {
    key: { ...keyed(retired, (it) => hashOf(it.privateKey)), ...main(key ? { privateKey: key } : undefined) },
    profile: main(settings.get("profile")),
    move: main(movedTo ? { movedTo } : undefined),
    followers: keyed(
      followers.list(),
      ({ account }) => hashOf(new URL(account).hostname).slice(0, 8) + hashOf(account).slice(0, 24),
    ),
    told: keyed(announcements.list().map(toldOf), (it) => hashOf(it.identifier).slice(0, 32)),
    rules: keyed(rules.list(), (it) => hashOf(it.who)),
    responses: Object.fromEntries(waiting.map((it) => [it.key, SCHEMAS.responses.parse(it)])),
  };
}
