import { BranchLost } from "../../build/lost-branch";
import { hasSpace, isOutOfSpace } from "../../files/space";
import { RefLocked } from "../../git/ref-locks";
import { GitFailure } from "../../git/repository";
import { UserError } from "../../model/problem";
import { Conflict, DeletedSince, KeyReused, LimitReached, Refusal } from "../core/errors";
import { HttpError, tooManyRequests, unavailable } from "../http/http-error";
import { logError } from "../shared/log";
import { NotPublished } from "../site/live-site";

/** The answer to a request that has failed. What is the server's own fault is logged, and not told in detail. */
export function httpErrorFor(error: Error, gitDirectory: string): HttpError {
  const { message } = error;
  if (error instanceof HttpError) return error;
  if (error instanceof Conflict)
    return new HttpError(412, "conflict", message, {}, { revision: error.revision });
  if (error instanceof KeyReused)
    return new HttpError(
      422,
      "idempotency_key_reused",
      message,
      {},
      { url: error.url, revision: error.revision },
    );
  if (error instanceof DeletedSince) return new HttpError(410, "gone", message);
  if (error instanceof LimitReached) return tooManyRequests(message, error.retryAfter / 1000);
  if (error instanceof NotPublished)
    return isOutOfSpace(message)
      ? unavailable(message)
      : new HttpError(500, "server_error", message, {}, { reason: "notPublished" });
  if (error instanceof Refusal)
    return new HttpError(
      400,
      "invalid_request",
      message,
      {},
      { reason: error.reason, subject: error.subject },
    );
  if (error instanceof UserError && !(error instanceof GitFailure))
    return new HttpError(400, "invalid_request", message);
  logError(error);
  if (error instanceof BranchLost || error instanceof RefLocked) return unavailable(message);
  // Git and SQLite do not always give the cause of a failed write.
  if (isOutOfSpace(message) || !hasSpace(gitDirectory))
    return unavailable("the server's disk is full. Free some space there, and send this again.");
  return new HttpError(500, "server_error", "the server failed. Its log says why.");
}
