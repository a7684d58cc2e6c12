import type { LastPrivatePost } from "../wire/private-posts";
import type { Visibility } from "../../model/visibility";
import type { Database } from "./database";

export interface Overflow {
  count: number;
  lastAt: number;
}

/** Single values, by name. */
interface Values {
  /** The account's private key, in PEM. */
  key: string;
  /** Keys that a restore has replaced. They are kept, as nothing could make them again. */
  retiredKeys: string[];
  /** A fingerprint of the profile that followers last got, and the actor's id for each of `alsoKnownAs`. */
  profile: { fingerprint?: string; aliases: Record<string, string> };
  movedTo: string;
  /** For each former address whose followers were sent a Move, the address that it named. */
  leftFor: Record<string, string>;
  /** Hashes of the Follows that stood at the last such Move. Whoever has moved along has another by now. */
  followsBeforeMove: string[];
  /** Every handle that the account has had, the present one included. */
  handles: string[];
  /** Set when a key had to be made although the repository has had one: the fingerprint of that, and when. */
  lostKey: { fingerprint: string; at: number };
  /** The secret with which the addresses of the media proxy are signed, in hex. */
  proxySecret: string;
  lastPrivatePost: LastPrivatePost;
  /** The secret with which the ids of registered apps are signed, in hex. */
  appSecret: string;
  /** The private key with which Web Push messages are signed, in PEM. */
  vapidKey: string;
  /** The pushes that count against the limits. */
  recentPushes: { at: number; actorId?: number; isPrivate: boolean }[];
  /** What apps choose for a new post. */
  usualVisibility: Visibility;
  /** How far apps have read, by the name of the list. */
  markers: Record<string, { id: string; version: number; savedAt: number }>;
  /** For each conversation that the owner has put away, the id of its last message then. */
  hiddenConversations: Record<number, number>;
  /** The git tree that the table of statuses describes. */
  indexedTree: string;
  /** The commit of the responses' ref that the table of responses agrees with. */
  responsesCommit: string;
  /** What was refused because of a limit, by its category. */
  overflows: Partial<Record<string, Overflow>>;
  /** Set from when the files of version 1 are in the database until they are removed. */
  hasImportedFiles: true;
}

export class SettingStore {
  constructor(private readonly database: Database) {}

  get<Name extends keyof Values>(name: Name): Values[Name] | undefined {
    return this.database.jsonValue("SELECT json FROM settings WHERE name = ?", name);
  }

  set<Name extends keyof Values>(name: Name, value: Values[Name]): void {
    this.database.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", name, JSON.stringify(value));
  }

  /** Returns whether it was set. */
  delete(name: keyof Values): boolean {
    return this.database.run("DELETE FROM settings WHERE name = ?", name) > 0;
  }
}
