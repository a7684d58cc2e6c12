import { createHmac, randomBytes } from "node:crypto";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { hashOf } from "../../shared/hash";
import type { SettingStore } from "../../store/settings";

/** Signs the addresses through which other people's media reaches the owner, so that the proxy fetches no others. */
export class MediaLinks {
  private secret: string | undefined;

  constructor(
    private readonly siteUrl: string,
    private readonly settings: SettingStore,
  ) {}

  /** Returns the proxy's address for a file on another host. */
  proxied(url: string): string {
    const encoded = Buffer.from(url).toString("base64url");
    return `${this.siteUrl}${SERVICE_ROUTES.proxy}/${this.signatureOf(encoded)}/${encoded}`;
  }

  /** Returns the file's own address, if the two last segments of a proxy's address belong together. */
  verified(signature: string, encoded: string): string | undefined {
    const isOurs = hashOf(signature) === hashOf(this.signatureOf(encoded));
    return isOurs ? Buffer.from(encoded, "base64url").toString() : undefined;
  }

  private signatureOf(text: string): string {
    if (!(this.secret ??= this.settings.get("proxySecret"))) {
      const secret = randomBytes(32).toString("hex");
      this.settings.set("proxySecret", secret);
      this.secret = secret;
    }
    return createHmac("sha256", this.secret).update(text).digest("base64url").slice(0, 27);
  }
}
