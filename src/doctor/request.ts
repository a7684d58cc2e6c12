import { codeOf, messageOf } from "../model/problem";

export interface Answer {
  status: number;
  /** Where a redirect leads. It is not followed. */
  location?: string;
  body: Buffer;
}

export interface NoAnswer {
  /** Such as ENOTFOUND, or CERT_HAS_EXPIRED. */
  code: string;
  cause: string;
}

const TIMEOUT = 15_000;

/** Asks the owner's own site, which may well be on a private address. */
export async function request(url: string, init: RequestInit): Promise<Answer | NoAnswer> {
  try {
    const response = await fetch(url, {
      ...init,
      redirect: "manual",
      signal: AbortSignal.timeout(TIMEOUT),
    });
    const body = Buffer.from(await response.arrayBuffer());
    return { status: response.status, location: response.headers.get("Location") ?? undefined, body };
  } catch (error) {
    if (error instanceof Error && error.name === "TimeoutError")
      return { code: "ETIMEDOUT", cause: `no answer within ${TIMEOUT / 1000} seconds` };
    const reason = error instanceof Error && error.cause ? error.cause : error;
    const code = codeOf(reason) ?? "";
    // OpenSSL's own messages are lines of source positions.
    return { code, cause: (code.startsWith("ERR_SSL") ? "" : messageOf(reason).trim()) || code };
  }
}

export function get(url: string, accept = "*/*"): Promise<Answer | NoAnswer> {
  return request(url, { headers: { Accept: accept, "Cache-Control": "no-cache" } });
}

export function isTlsFailure({ code }: NoAnswer): boolean {
  return /CERT|TLS|SSL|SIGNATURE|EPROTO/.test(code);
}

export function jsonOf<Value>(text: Buffer | string): Value | undefined {
  try {
    return (JSON.parse(text.toString()) as Value | null) ?? undefined;
  } catch {
    return undefined;
  }
}
