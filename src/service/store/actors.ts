import type { StrangerResponse } from "../../model/response";
import type { AccountProfile } from "../wire/posts";
import type { Database } from "./database";

/** Anyone but the owner. */
export type Person = StrangerResponse["author"];

/** A person with an account in the fediverse, as their server last described it. */
export interface Actor extends Person {
  inbox: string;
  /** Their own, if their server has none for all. */
  sharedInbox: string;
  keyId?: string;
  /** In PEM. */
  publicKey?: string;
  fetchedAt: number;
  profile?: ActorProfile;
}

export interface ActorProfile extends AccountProfile {
  /** The ids of an actor's collections. */
  followers?: string;
  outbox?: string;
}

export interface StoredPerson extends Person {
  id: number;
  profile?: ActorProfile;
}

type WithJson<T> = Omit<T, "profile"> & { profile?: string };

function withProfile<T>({ profile, ...row }: WithJson<T>): T {
  return { ...row, profile: profile === undefined ? undefined : (JSON.parse(profile) as ActorProfile) } as T;
}

export function hostOf(account: string): string {
  return new URL(account).hostname.replace(/\.$/, "");
}

export class ActorStore {
  constructor(private readonly database: Database) {}

  has(account: string): boolean {
    return this.database.value("SELECT 1 FROM actors WHERE account = ?", account) !== undefined;
  }

  /** Nothing for a person of whom no inbox is known. */
  get(account: string): Actor | undefined {
    return this.actorWhere("account = ?", account);
  }

  /** `handle` is `@name@host`, in any case. Of several that have had it, this gives the one fetched last. */
  withHandle(handle: string): Actor | undefined {
    return this.actorWhere("handle = ? COLLATE NOCASE", handle);
  }

  /** Anyone can claim any key's id, so there may be several. */
  withKey(keyId: string): Actor[] {
    return this.database
      .column<string>("SELECT account FROM actors WHERE key_id = ?", keyId)
      .flatMap((account) => this.get(account) ?? []);
  }

  /** Whether it is anyone's own or shared inbox. */
  hasInbox(inbox: string): boolean {
    return this.database.value("SELECT 1 FROM actors WHERE ? IN (inbox, shared_inbox)", inbox) !== undefined;
  }

  person(account: string): StoredPerson | undefined {
    return this.people("account = ?", account)[0];
  }

  withId(id: number): StoredPerson | undefined {
    return this.people("id = ?", id)[0];
  }

  /** Everyone on `host`, or on a host below it. */
  onHost(host: string): StoredPerson[] {
    return this.people("host = ?1 OR substr(host, -length(?1) - 1) = '.' || ?1", host);
  }

  /** Stores or updates someone who is no actor, such as a feed. Returns their id. */
  savePerson(person: Person, profile: AccountProfile): number {
    const [id, { handle, name, url }] = [this.idOf(person), person];
    const sql = "UPDATE actors SET handle = ?, name = ?, url = ?, profile = ? WHERE id = ? AND inbox IS NULL";
    this.database.run(sql, handle, name, url, JSON.stringify(profile), id);
    return id;
  }

  /** Gives a feed the address that it has moved to, which nobody else may have. */
  moveFeed(id: number, account: string): void {
    this.database.run("UPDATE actors SET account = ?, host = ? WHERE id = ?", account, hostOf(account), id);
  }

  /** The row of a person, which is made if there is none. */
  idOf({ account, handle, name, url }: Person): number {
    const sql = "INSERT INTO actors (account, host, handle, name, url) VALUES (?, ?, ?, ?, ?) RETURNING id";
    return (this.database.value<number>("SELECT id FROM actors WHERE account = ?", account) ??
      this.database.value<number>(sql, account, hostOf(account), handle, name, url)) as number;
  }

  save({
    account,
    handle,
    name,
    url,
    inbox,
    sharedInbox,
    keyId,
    publicKey,
    fetchedAt,
    profile,
  }: Actor): void {
    this.database.run(
      `INSERT INTO actors (account, host, handle, name, url, inbox, shared_inbox, key_id, public_key, fetched_at, profile)
       VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10, ?11)
       ON CONFLICT (account) DO UPDATE SET handle = ?3, name = ?4, url = ?5, inbox = ?6, shared_inbox = ?7,
         key_id = ?8, public_key = ?9, fetched_at = ?10, profile = ?11`,
      ...[account, hostOf(account), handle, name, url, inbox, sharedInbox, keyId, publicKey, fetchedAt],
      JSON.stringify(profile),
    );
  }

  /** Forgets those whom nothing refers to, unless they were fetched since `time`. */
  deleteUnused(time: number): void {
    const references = [
      ...["followers", "follow_requests", "follows", "notifications", "private_recipients"].map(
        (table) => `${table} WHERE actor_id`,
      ),
      ...["responses", "posts"].map((table) => `${table} WHERE author_id`),
    ];
    const isUnused = references.map((it) => `AND NOT EXISTS (SELECT 1 FROM ${it} = actors.id)`).join(" ");
    this.database.run(`DELETE FROM actors WHERE coalesce(fetched_at, 0) < ? ${isUnused}`, time);
  }

  private actorWhere(condition: string, value: string): Actor | undefined {
    const row = this.database.get<WithJson<Actor>>(
      `SELECT account, handle, name, url, inbox, shared_inbox AS sharedInbox, key_id AS keyId,
         public_key AS publicKey, fetched_at AS fetchedAt, profile
       FROM actors WHERE ${condition} AND inbox IS NOT NULL ORDER BY fetched_at DESC LIMIT 1`,
      value,
    );
    return row && withProfile<Actor>(row);
  }

  private people(condition: string, value: string | number): StoredPerson[] {
    const sql = `SELECT id, account, handle, name, url, profile FROM actors WHERE ${condition}`;
    return this.database.all<WithJson<StoredPerson>>(sql, value).map((row) => withProfile<StoredPerson>(row));
  }
}
