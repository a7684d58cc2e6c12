import { isWebAddress } from "../../../model/links";
import { sanitizeLine } from "../../core/responses/sanitize";
import type { JobRunner } from "../../jobs/job-runner";
import { DAY } from "../../shared/durations";
import type { Actor } from "../../store/actors";
import type { Tables } from "../../store/store";
import {
  hasType,
  haveOneOrigin,
  idIn,
  idsIn,
  listOf,
  objectIn,
  onHostOf,
  textIn,
  urlIn,
  type JsonObject,
} from "./json";
import { profileOf } from "./parse-content";
import { notAcceptable, type Remote } from "./remote";
import { isValid, type Proof } from "./signatures";

/** After this, an actor is fetched again with their next activity, in case an Update has not reached us. */
const FRESH_FOR = DAY;
const MAX_KEY_LENGTH = 3000;

export function isActor(object: JsonObject | undefined): boolean {
  return hasType(object, "Person", "Service", "Application", "Group", "Organization");
}

function keyIn(key: JsonObject | undefined): Pick<Actor, "keyId" | "publicKey"> {
  const pem = key?.publicKeyPem;
  return typeof pem === "string" && pem.length <= MAX_KEY_LENGTH ? { keyId: idIn(key), publicKey: pem } : {};
}

/** Of several keys, it takes the one with `keyId`. */
function parseActor(document: JsonObject, keyId?: string): Actor | undefined {
  const account = idIn(document) ?? "";
  // An inbox elsewhere would let a stranger aim our requests at a third party.
  const inbox =
    isActor(document) && isWebAddress(account) ? onHostOf(account, idIn(document.inbox)) : undefined;
  if (!inbox) return undefined;
  const username = sanitizeLine(textIn(document, "preferredUsername") ?? "").replace(
    /[^\p{L}\p{N}_.-]/gu,
    "",
  );
  const [{ host }, keys] = [new URL(account), listOf(document.publicKey)];
  return {
    account,
    handle: username ? `@${username}@${host}` : host,
    name: sanitizeLine(textIn(document, "name") ?? ""),
    url: onHostOf(account, urlIn(document.url)) ?? account,
    inbox,
    sharedInbox: onHostOf(account, idIn(objectIn(document.endpoints)?.sharedInbox)) ?? inbox,
    ...keyIn(objectIn(keys.find((it) => idIn(it) === keyId) ?? keys)),
    fetchedAt: Date.now(),
    profile: profileOf(document, account),
  };
}

export function isSignedBy(actor: Actor | undefined, proof: Proof): boolean {
  return (
    actor?.publicKey !== undefined && actor.keyId === idIn(proof.keyId) && isValid(proof, actor.publicKey)
  );
}

/** Other servers' actors. Each is fetched once and kept, with their key. */
export class ActorDirectory {
  private readonly fetching = new Map<string, Promise<Actor>>();

  constructor(
    private readonly remote: Remote,
    private readonly store: Tables<"actors" | "followers" | "privatePosts">,
    private readonly jobs: JobRunner,
  ) {}

  /** Fetches an actor by `@name@host` or by an address, with the ids of the accounts that it calls its own. */
  async lookUp(name: string): Promise<Actor & { aliases: string[] }> {
    const document = await this.remote.object(isWebAddress(name) ? name : await this.remote.finger(name));
    const actor = parseActor(document);
    if (!actor) throw notAcceptable();
    return { ...actor, aliases: idsIn(document.alsoKnownAs) };
  }

  /** The actor with the id `account`, if `proof` is theirs. It throws if their key is needed and cannot be had. */
  async signerOf(account: string, proof: Proof): Promise<Actor | undefined> {
    const stored = this.store.actors.get(account);
    if (stored && isSignedBy(stored, proof))
      return Date.now() - stored.fetchedAt < FRESH_FOR ? stored : this.refresh(account).catch(() => stored);
    // They are new, or have a new key.
    const fetched = await this.fetchOnce(account, idIn(proof.keyId));
    if (!isSignedBy(fetched, proof)) return undefined;
    // Only now, or a forged request could have any actor stored.
    this.save(fetched);
    return fetched;
  }

  stored(account: string): Actor | undefined {
    return this.store.actors.get(account);
  }

  storedWithHandle(handle: string): Actor | undefined {
    return this.store.actors.withHandle(handle);
  }

  /** The stored actor, who is fetched first if there is none. */
  async known(account: string): Promise<Actor> {
    return this.stored(account) ?? this.refresh(account);
  }

  /** Fetches and stores an actor. */
  async refresh(account: string): Promise<Actor> {
    const actor = await this.fetchOnce(account, this.store.actors.get(account)?.keyId);
    this.save(actor);
    return actor;
  }

  /** For an Update that the actor has signed. */
  async update(signer: Actor, document: JsonObject | undefined): Promise<void> {
    const actor = document && parseActor(document, signer.keyId);
    if (actor?.account === signer.account && actor.publicKey) this.save(actor);
    else await this.refresh(signer.account);
  }

  /** Requests that come together share one fetch. */
  private fetchOnce(account: string, keyId: string | undefined): Promise<Actor> {
    const name = `${account} ${keyId}`;
    const fetching =
      this.fetching.get(name) ?? this.fetch(account, keyId).finally(() => this.fetching.delete(name));
    this.fetching.set(name, fetching);
    return fetching;
  }

  private async fetch(account: string, keyId: string | undefined): Promise<Actor> {
    const document = await this.remote.object(account);
    const actor = parseActor(document, keyId);
    if (actor?.account !== account) throw notAcceptable();
    // Some actors only name their key, which is a document of its own.
    if (
      keyId &&
      keyId !== actor.keyId &&
      idsIn(document.publicKey).includes(keyId) &&
      haveOneOrigin(account, keyId)
    )
      Object.assign(actor, keyIn(await this.remote.object(keyId)));
    return actor;
  }

  save(fetched: Actor): void {
    const { actors, followers, privatePosts } = this.store;
    // A lookup does not follow a key that is a document of its own.
    const { keyId, publicKey } = fetched.publicKey ? fetched : (actors.get(fetched.account) ?? fetched);
    const actor = { ...fetched, keyId, publicKey };
    const earlierInbox = followers.get(actor.account)?.inbox;
    this.store.transaction(() => {
      actors.save(actor);
      if (!earlierInbox || earlierInbox === actor.sharedInbox) return;
      // They may have named a neighbour's inbox as their own, to be sent what waits for it.
      this.jobs.copyDeliveries(earlierInbox, actor.sharedInbox, privatePosts.directToOthers(actor.account));
      // Or each move would add a target. What waits there may be for someone who is no follower.
      if (!actors.hasInbox(earlierInbox)) this.jobs.cancelTarget(earlierInbox);
    });
  }
}
