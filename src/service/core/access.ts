import { randomBytes } from "node:crypto";
import { utcDateTime } from "../../model/time";
import { MINUTE } from "../shared/durations";
import { hashOf } from "../shared/hash";
import type { Grant, GrantStore } from "../store/grants";

export const FULL_SCOPES = ["create", "update", "delete", "media"];
export const ONE_TIME_MINUTES = 10;

/** Tokens, signed-in browsers and one-time codes. Only the hash of a secret is stored. */
export class Access {
  constructor(private readonly grants: GrantStore) {}

  /** Returns the new secret. */
  issue(grant: Omit<Grant, "created" | "expires">): string {
    const isOneTime = ["pairing", "code", "app code"].includes(grant.kind);
    // In hex, so that it is one word to a double click and never looks like a flag.
    const secret = randomBytes(isOneTime ? 20 : 32).toString("hex");
    const expires = isOneTime ? Date.now() + ONE_TIME_MINUTES * MINUTE : undefined;
    this.grants.add(hashOf(secret), { ...grant, created: utcDateTime(Date.now()), expires });
    return secret;
  }

  find(kind: Grant["kind"], secret: string): Grant | undefined {
    const grant = this.grants.get(hashOf(secret));
    return grant?.kind === kind && (grant.expires ?? Infinity) >= Date.now() ? grant : undefined;
  }

  /** Finds a grant and revokes it. */
  use(kind: Grant["kind"], secret: string): Grant | undefined {
    const grant = this.find(kind, secret);
    if (grant) this.revoke(hashOf(secret));
    return grant;
  }

  /** Tokens and browsers by their hashes, oldest first. */
  list(): [hash: string, Grant][] {
    return this.grants.lasting();
  }

  revoke(hash: string): void {
    this.grants.delete(hash);
  }
}
