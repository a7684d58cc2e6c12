import { createHash, randomBytes } from "node:crypto";
import * as z from "zod/mini";
import { utcDateTime } from "../model/time";
import { Records, type StateFolder } from "./state";

const Grant = z.object({
  /** A pairing link and an authorization code work once. */
  kind: z.literal(["browser", "token", "pairing", "code"]),
  name: z.string(),
  scopes: z.array(z.string()),
  created: z.string(),
  /** In milliseconds since 1970. */
  expires: z.optional(z.number()),
  clientId: z.optional(z.string()),
  redirectUri: z.optional(z.string()),
  codeChallenge: z.optional(z.string()),
});

/** What a secret entitles its bearer to. */
export type Grant = z.infer<typeof Grant>;

export const FULL_SCOPES = ["create", "update", "delete", "media"];
export const ONE_TIME_MINUTES = 10;

export function hashOf(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

function hasExpired({ expires = Infinity }: Grant): boolean {
  return expires < Date.now();
}

/** Each grant lies in a file that is named by the hash of its secret. The secret itself is stored nowhere. */
export class Access {
  private readonly grants: Records<Grant>;

  constructor(state: StateFolder) {
    this.grants = new Records(state.folder("access"), Grant);
  }

  /** Gives the new secret. */
  issue(grant: Omit<Grant, "created" | "expires">): string {
    const isOneTime = grant.kind === "pairing" || grant.kind === "code";
    // In hex, so that it is one word to a double click and never looks like a flag.
    const secret = randomBytes(isOneTime ? 20 : 32).toString("hex");
    const expires = isOneTime ? Date.now() + ONE_TIME_MINUTES * 60_000 : undefined;
    this.grants.set(hashOf(secret), { ...grant, created: utcDateTime(Date.now()), expires });
    return secret;
  }

  find(kind: Grant["kind"], secret: string): Grant | undefined {
    const grant = this.grants.get(hashOf(secret));
    return grant?.kind === kind && !hasExpired(grant) ? grant : undefined;
  }

  /** Finds a grant and ends it. */
  use(kind: Grant["kind"], secret: string): Grant | undefined {
    const grant = this.find(kind, secret);
    return grant && this.grants.delete(hashOf(secret)) ? grant : undefined;
  }

  /** Tokens and browsers by their hashes, oldest first. It clears away what has expired. */
  list(onDamage: (message: string) => void): [hash: string, Grant][] {
    const all = [...this.grants.entries(onDamage)];
    for (const [hash, grant] of all) if (hasExpired(grant)) this.grants.delete(hash);
    return all
      .filter(([, { expires }]) => expires === undefined)
      .sort(([, a], [, b]) => a.created.localeCompare(b.created));
  }

  revoke(hash: string): void {
    this.grants.delete(hash);
  }
}
