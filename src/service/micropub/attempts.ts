// An app that gets no answer sends its request again. So each attempt is noted before its commit, and the next
// one with the same key looks for that status first.
import * as z from "zod/mini";
import { hashOf } from "../access";
import type { Caller } from "../api/auth/authenticator";
import { Refusal } from "../http/http-error";
import { Records, type StateFolder } from "../state";

const Attempt = z.object({
  /** Of the status that the request was to create. */
  uuid: z.optional(z.string()),
  /** Of the request's content. */
  fingerprint: z.optional(z.string()),
  /** Of the status, as the request left it. */
  revision: z.optional(z.string()),
});
export type Attempt = z.infer<typeof Attempt>;

/** What tells a repeated request from a new one. */
export interface Repeatable {
  /** Attempts are stored under the first. */
  keys: readonly [string, ...string[]];
  fingerprint: string;
  /** Whether the caller chose the key. If not, the key is the content itself. */
  hasOwnKey: boolean;
}

const KEPT_DAYS = 30;

/** A key outlives the token or the cookie that it came with, since an app may sign in again before it retries. */
export function repeatable(caller: Caller, ownKey: string | undefined, fingerprint: string): Repeatable {
  const app = caller.kind === "browser" ? "browser" : `app ${caller.name}`;
  // Attempts of version 1 were stored by token.
  const keys = [
    hashOf(app, "\n", ownKey ?? fingerprint),
    hashOf(caller.hash, ownKey ?? fingerprint),
  ] as const;
  return { keys, fingerprint, hasOwnKey: ownKey !== undefined };
}

export function keyReused(url: string, { revision }: Attempt): Refusal {
  return new Refusal(
    422,
    "idempotency_key_reused",
    `this Idempotency-Key came with other content before, which is at ${url}. Nothing was changed. Send this with a new key.`,
    {},
    { url, revision },
  );
}

export class Attempts {
  private readonly records: Records<Attempt>;

  constructor(state: StateFolder) {
    this.records = new Records(state.folder("attempts"), Attempt);
  }

  earlier({ keys }: Repeatable): Attempt | undefined {
    return keys.map((key) => this.records.get(key)).find(Boolean);
  }

  note({ keys: [key], fingerprint }: Repeatable, outcome: Attempt): void {
    this.records.set(key, { ...outcome, fingerprint });
  }

  forget({ keys }: Repeatable): void {
    for (const key of keys) this.records.delete(key);
  }

  tidy(): void {
    this.records.folder.removeOlderThan(KEPT_DAYS * 86_400_000);
  }
}
