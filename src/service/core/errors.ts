// Why the core has refused something. Each API has its own way to say so.
import { UserError } from "../../model/problem";
import type { RefusalReason } from "../wire/refusals";

/** A refusal that the owner's app can put into the owner's language. `subject` is the name or address that it is about. */
export class Refusal extends UserError {
  constructor(
    readonly reason: RefusalReason,
    message: string,
    readonly subject?: string,
  ) {
    super(message);
  }
}

/** The status is no longer at the revision that a change was made from. */
export class Conflict extends UserError {
  /** `revision` is the present one, if the status is still there. */
  constructor(readonly revision: string | undefined) {
    super(
      `the status has been ${revision ? "changed" : "deleted"} since you read it, so nothing was overwritten.`,
    );
  }
}

/** An idempotency key has come with other content before. */
export class KeyReused extends UserError {
  constructor(
    readonly url: string,
    readonly revision: string | undefined,
  ) {
    super(
      `this Idempotency-Key came with other content before, which is at ${url}. Nothing was changed. Send this with a new key.`,
    );
  }
}

/** A repeated request had created a status, which its owner has deleted since. */
export class DeletedSince extends UserError {
  constructor() {
    super("this was posted, and has been deleted since. To post it again, use a new key.");
  }
}

/** Too many of a kind wait for the owner. The sender should try again later. */
export class LimitReached extends UserError {
  constructor(
    message: string,
    /** In milliseconds. */
    readonly retryAfter: number,
  ) {
    super(message);
  }
}
