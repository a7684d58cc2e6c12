import { createHmac, randomBytes } from "node:crypto";
import { oneLine } from "../../../model/decode";
import { parseUrl } from "../../../model/parse-url";
import { quoted } from "../../../model/problem";
import { invalid } from "../../http/http-error";
import { hashOf } from "../../shared/hash";
import type { SettingStore } from "../../store/settings";

export const OUT_OF_BAND = "urn:ietf:wg:oauth:2.0:oob";

const MAX_LENGTH = { name: 100, id: 2000 };

export interface Client {
  name: string;
  redirectUris: string[];
  scopes: string[];
  website?: string;
}

function isUsableRedirect(uri: string): boolean {
  return parseUrl(uri) !== undefined && !/^(?:javascript|vbscript|data|blob|file|about):|[^!-~]|#/i.test(uri);
}

/**
 * The apps that have registered. Anyone may, so nothing is stored: an app's id holds what it has said of itself, and
 * its secret is a signature of that.
 */
export class Clients {
  constructor(private readonly settings: SettingStore) {}

  /** Returns its id. */
  register({ name, redirectUris, scopes, website }: Client): string {
    const refused = redirectUris.find((it) => !isUsableRedirect(it));
    if (name === "" || name.length > MAX_LENGTH.name)
      invalid(`client_name must have 1 to ${MAX_LENGTH.name} characters.`);
    if (redirectUris.length === 0) invalid("give redirect_uris.");
    if (refused) invalid(`redirect_uris holds ${quoted(refused)}. Give a whole address, with no fragment.`);
    const fields = [randomBytes(6).toString("hex"), oneLine(name), redirectUris, scopes, website];
    const encoded = Buffer.from(JSON.stringify(fields)).toString("base64url");
    if (encoded.length > MAX_LENGTH.id) invalid("redirect_uris and website are too long.");
    return encoded + this.sign("id", encoded);
  }

  find(id: string): Client | undefined {
    const encoded = this.verified("id", id);
    if (encoded === undefined) return undefined;
    type Fields = [string, string, string[], string[], string | null];
    const [, name, redirectUris, scopes, website] = JSON.parse(
      Buffer.from(encoded, "base64url").toString(),
    ) as Fields;
    return { name, redirectUris, scopes, website: website ?? undefined };
  }

  secretOf(id: string): string {
    return this.sign("secret", id);
  }

  hasSecret(id: string, secret: string): boolean {
    return hashOf(secret) === hashOf(this.secretOf(id));
  }

  /** A token of the app itself, and not of the owner. It only shows which app this is. */
  tokenOf(id: string): string {
    return id + this.sign("token", id);
  }

  withToken(token: string): Client | undefined {
    return this.find(this.verified("token", token) ?? "");
  }

  private verified(purpose: string, signed: string): string | undefined {
    const text = signed.slice(0, -this.sign(purpose, "").length);
    return hashOf(signed) === hashOf(text + this.sign(purpose, text)) ? text : undefined;
  }

  private sign(purpose: string, text: string): string {
    let key = this.settings.get("appSecret");
    if (!key) this.settings.set("appSecret", (key = randomBytes(32).toString("hex")));
    return createHmac("sha256", key).update(`${purpose} ${text}`).digest("hex").slice(0, 32);
  }
}
