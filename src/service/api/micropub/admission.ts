import type { Context } from "hono";
import type { Caller, Authenticator } from "../auth/authenticator";
import { invalid, tooManyRequests } from "../../http/http-error";
import { isMultipart } from "./request";

/** A token in the body is known only once that is read, so a stranger can make us hold this many at most. */
const MAX_UNAUTHENTICATED = { multipart: 2, other: 16 };
const unidentified = { multipart: 0, other: 0 };

/** Reads a request's body for a caller who is known by a header, or by a token in that body. */
export async function admit<Body extends { token: unknown }>(
  auth: Authenticator,
  context: Context,
  read: () => Promise<Body>,
): Promise<[Caller, Body]> {
  const known = await auth.callerInHeaders(context);
  if (known) {
    const body = await read();
    // Some apps send their token both ways.
    if (body.token !== undefined && (await auth.bearerOf(context, body.token)).hash !== known.hash)
      invalid("the header and the body hold different tokens.");
    return [known, body];
  }
  const kind = isMultipart(context) ? "multipart" : "other";
  if (unidentified[kind] >= MAX_UNAUTHENTICATED[kind])
    throw tooManyRequests("try again, or send the token in the Authorization header.", 5);
  unidentified[kind]++;
  try {
    const body = await read();
    return [await auth.bearerOf(context, body.token), body];
  } finally {
    unidentified[kind]--;
  }
}
