import { randomUUID } from "node:crypto";
import { siteUrlOf } from "../../../model/references";
import { SERVICE_ROUTES } from "../../../model/service-routes";

/** The one actor's name in its id, which so stays the same when the handle changes. */
export const ACTOR_NAME = "site";

const UUID = /^urn:uuid:([\da-f-]{36})$/;

export interface NoteName {
  /** The status's IRI. */
  identifier: string;
  /** How often it has come back after a Delete. Servers refuse an id that was deleted. */
  returns: number;
}

/** The ids that others know the site's objects by. They may never change. */
export class Ids {
  readonly actor: string;
  readonly key: string;
  readonly followers: string;

  /** The same for each address that the site had before. What was sent from there keeps its id. */
  readonly former: Ids[];

  constructor(
    readonly siteUrl: string,
    formerUrls: readonly string[] = [],
  ) {
    this.former = formerUrls.map((url) => new Ids(url));
    this.actor = new URL(`${siteUrl}${SERVICE_ROUTES.actors}/${ACTOR_NAME}`).href;
    this.key = `${this.actor}#main-key`;
    this.followers = `${this.actor}/followers`;
  }

  /** These, and then the former ones. */
  get all(): Ids[] {
    return [this, ...this.former];
  }

  get siteUrls(): string[] {
    return this.all.map((it) => it.siteUrl);
  }

  /** Whether `id` is the site's actor, at its present address or a former one. */
  isActor(id: string | undefined): boolean {
    return this.all.some(({ actor }) => actor === id);
  }

  /** Whether `address` lies below the present address or a former one. */
  isOwn(address: string): boolean {
    return siteUrlOf(this.siteUrls, address) !== undefined;
  }

  /** The ids of the address that `id` lies below, or else the present ones. */
  of(id = ""): Ids {
    const siteUrl = siteUrlOf(this.siteUrls, id);
    return this.former.find((it) => it.siteUrl === siteUrl) ?? this;
  }

  /** Made of the status's IRI, and not its permalink, so that it survives a move. */
  note({ identifier, returns }: NoteName): string {
    const name = UUID.exec(identifier)?.[1] ?? `_${Buffer.from(identifier).toString("base64url")}`;
    return new URL(`${this.siteUrl}${SERVICE_ROUTES.notes}/${name}${returns > 0 ? `~${returns}` : ""}`).href;
  }

  /** The reverse of `note`, for any of the site's addresses. */
  parseNote(id: string): NoteName | undefined {
    const start = `${this.of(id).siteUrl}${SERVICE_ROUTES.notes}/`;
    const [, uuid, encoded, returns = 0] =
      /^(?:([\da-f-]{36})|_([\w-]+))(?:~(\d+))?$/.exec(id.slice(start.length)) ?? [];
    const identifier = uuid ? `urn:uuid:${uuid}` : encoded && Buffer.from(encoded, "base64url").toString();
    return identifier && id.startsWith(start) ? { identifier, returns: Number(returns) } : undefined;
  }

  /** A new id each time, for an activity that can happen more than once. */
  newActivity(kind: string, of = this.actor): string {
    return `${of}#${kind}-${randomUUID()}`;
  }
}
