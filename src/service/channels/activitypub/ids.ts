import { randomUUID } from "node:crypto";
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

  constructor(readonly siteUrl: string) {
    this.actor = new URL(`${siteUrl}${SERVICE_ROUTES.actors}/${ACTOR_NAME}`).href;
    this.key = `${this.actor}#main-key`;
    this.followers = `${this.actor}/followers`;
  }

  /** Made of the status's IRI, and not its permalink, so that it survives a move. */
  note({ identifier, returns }: NoteName): string {
    const name = UUID.exec(identifier)?.[1] ?? `_${Buffer.from(identifier).toString("base64url")}`;
    return new URL(`${this.siteUrl}${SERVICE_ROUTES.notes}/${name}${returns > 0 ? `~${returns}` : ""}`).href;
  }

  /** The reverse of `note`. */
  parseNote(id: string): NoteName | undefined {
    const start = `${this.siteUrl}${SERVICE_ROUTES.notes}/`;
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
