// PKCE is checked where it is offered. Some apps in daily use have none.
import { createHash } from "node:crypto";
import { HttpError, invalid } from "../../http/http-error";
import type { Grant } from "../../store/grants";

export function checkChallenge(request: { code_challenge: string; code_challenge_method: string }): void {
  const { code_challenge: challenge, code_challenge_method: method } = request;
  if (challenge && (method !== "S256" || !/^[\w-]{43}=?$/.test(challenge)))
    invalid("code_challenge must be made by the method S256.");
}

/** A verifier for a code with no challenge means that somebody has taken the challenge out. */
export function checkVerifier({ codeChallenge = "" }: Grant, verifier: string): void {
  if (
    (verifier && createHash("sha256").update(verifier).digest("base64url")) !==
    codeChallenge.replace(/=$/, "")
  )
    throw new HttpError(400, "invalid_grant", "code_verifier does not match code_challenge.");
}
