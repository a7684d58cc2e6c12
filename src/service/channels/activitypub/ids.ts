import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { Told } from "../../announcing/ledger";

/** The one actor's name in its id, which so stays the same when the handle changes. */
export const ACTOR = "site";

const UUID = /^urn:uuid:([\da-f-]{36})$/;

/** The ids that others know the site's objects by. They may never change. */
export class Ids {
  readonly actor: URL;
  readonly key: URL;
  readonly followers: URL;

  constructor(private readonly siteUrl: string) {
    this.actor = new URL(`${siteUrl}${SERVICE_ROUTES.actors}/${ACTOR}`);
    this.key = new URL("#main-key", this.actor);
    this.followers = new URL(`${this.actor.href}/followers`);
  }

  /** Made of the status's IRI, and not its permalink, so that it survives a move. */
  note({ identifier, returns }: Pick<Told, "identifier" | "returns">): URL {
    const name = UUID.exec(identifier)?.[1] ?? `_${Buffer.from(identifier).toString("base64url")}`;
    return new URL(`${this.siteUrl}${SERVICE_ROUTES.notes}/${name}${returns > 0 ? `~${returns}` : ""}`);
  }

  /** Undoes `note`. */
  parseNote(id: string): Pick<Told, "identifier" | "returns"> | undefined {
    const start = `${this.siteUrl}${SERVICE_ROUTES.notes}/`;
    const [, uuid, encoded, returns = 0] =
      /^(?:([\da-f-]{36})|_([\w-]+))(?:~(\d+))?$/.exec(id.slice(start.length)) ?? [];
    const identifier = uuid ? `urn:uuid:${uuid}` : encoded && Buffer.from(encoded, "base64url").toString();
    return identifier && id.startsWith(start) ? { identifier, returns: Number(returns) } : undefined;
  }
}
