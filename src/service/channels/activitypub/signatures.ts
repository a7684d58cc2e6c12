// HTTP signatures: the draft that every server knows (draft-cavage-http-signatures-12), and RFC 9421.
import { createHash, createPublicKey, sign, verify, type KeyObject } from "node:crypto";
import { httpbis } from "http-message-signatures";
import { HOUR } from "../../shared/durations";

export interface SignedRequest {
  method: string;
  /** As the sender wrote it, whatever a proxy has made of that. */
  url: URL;
  /** By their names in lower case. */
  headers: Record<string, string>;
  /** Absent for a GET. */
  body?: Buffer;
}

/** A signature with all that is needed to check it, once its key is known. */
export interface Proof {
  keyId: string;
  signedText: string;
  /** In base64. */
  signature: string;
  hash: "sha256" | "sha512";
}

/** How far a signature's time may be from ours. */
const CLOCK_SKEW = HOUR;

function hashOfBody(algorithm: string, body: Buffer | string): string {
  return createHash(algorithm).update(body).digest("base64");
}

/** For both `Digest: SHA-256=…` and `Content-Digest: sha-256=:…:`. */
function matchesDigest(header = "", body: Buffer | undefined): boolean {
  if (!body) return true;
  const digests = [...header.matchAll(/\bsha-(256|512)=:?([\w+/=]+)/gi)];
  return digests.length > 0 && digests.every(([, bits, digest]) => digest === hashOfBody(`sha${bits}`, body));
}

function isRecent(time: number): boolean {
  return Math.abs(Date.now() - time) <= CLOCK_SKEW;
}

function draftText(names: readonly string[], values: Partial<Record<string, string>>): string {
  return names.map((name) => `${name}: ${values[name]}`).join("\n");
}

function requestTarget(method: string, { pathname, search }: URL): string {
  return `${method.toLowerCase()} ${pathname}${search}`;
}

/** The headers that sign a request, in the draft's form. Some servers answer 202 to the newer one, and drop what it signs. */
export function signatureHeaders(
  keyId: string,
  key: KeyObject,
  url: URL,
  body?: string,
): Record<string, string> {
  const headers = {
    host: url.host,
    date: new Date().toUTCString(),
    ...(body !== undefined && { digest: `SHA-256=${hashOfBody("sha256", body)}` }),
  };
  const values = { "(request-target)": requestTarget(body === undefined ? "GET" : "POST", url), ...headers };
  const names = Object.keys(values);
  const signature = sign("sha256", Buffer.from(draftText(names, values)), key).toString("base64");
  return {
    ...headers,
    signature: `keyId="${keyId}",algorithm="rsa-sha256",headers="${names.join(" ")}",signature="${signature}"`,
  };
}

function draftProof({ method, url, headers, body }: SignedRequest): Proof | undefined {
  const fields = [...(headers.signature ?? "").matchAll(/\b(\w+)=(?:"([^"]*)"|(\d+))/g)];
  const parameters = new Map(fields.map(([, name, quoted, number]) => [name, quoted ?? number]));
  const [keyId, signature, created, expires] = ["keyId", "signature", "created", "expires"].map((it) =>
    parameters.get(it),
  );
  const names = parameters.get("headers")?.toLowerCase().split(" ") ?? [];
  const values: Partial<Record<string, string>> = {
    ...headers,
    "(request-target)": requestTarget(method, url),
    "(created)": created,
    "(expires)": expires,
  };
  const signedTime = names.includes("(created)") ? Number(created) * 1000 : Date.parse(headers.date ?? "");
  const coversAll =
    ["(request-target)", body ? "digest" : "host"].every((it) => names.includes(it)) &&
    ["date", "(created)"].some((it) => names.includes(it)) &&
    names.every((name) => typeof values[name] === "string");
  if (!keyId || !signature || !coversAll || !matchesDigest(headers.digest, body)) return undefined;
  if (!isRecent(signedTime) || Number(expires) * 1000 < Date.now() - CLOCK_SKEW) return undefined;
  const hash = parameters.get("algorithm") === "rsa-sha512" ? "sha512" : "sha256";
  return { keyId, signedText: draftText(names, values), signature, hash };
}

/** With no body to tie it to us, a signature of the path alone could be one that another server was sent. */
function coversTarget(signedText: string, hasBody: boolean): boolean {
  const coversHost = /^"(?:@target-uri|@authority|host)"/m.test(signedText);
  return /^"@(?:target-uri|path|request-target)"/m.test(signedText) && (hasBody || coversHost);
}

async function rfc9421Proof({ body, ...request }: SignedRequest): Promise<Proof | undefined> {
  if (!matchesDigest(request.headers["content-digest"], body)) return undefined;
  let proof: Proof | undefined;
  const config: Parameters<typeof httpbis.verifyMessage>[0] = {
    requiredParams: ["keyid", "created"],
    requiredFields: body ? ["@method", "content-digest"] : ["@method"],
    // The library builds the signed text. Checking it is put off, since the key may not be worth a fetch.
    keyLookup: ({ keyid: keyId = "", created }) =>
      Promise.resolve({
        verify(text, signature) {
          const signedText = text.toString();
          if (isRecent(Number(created)) && coversTarget(signedText, body !== undefined))
            proof ??= { keyId, signedText, signature: signature.toString("base64"), hash: "sha256" };
          return Promise.resolve(true);
        },
      }),
    notAfter: new Date(Date.now() + CLOCK_SKEW),
  };
  await httpbis.verifyMessage(config, request).catch(() => undefined);
  return proof;
}

/** Nothing unless the request has a recent signature that covers its target, and its body if it has one. */
export async function proofOf(request: SignedRequest): Promise<Proof | undefined> {
  return request.headers["signature-input"] ? rfc9421Proof(request) : draftProof(request);
}

export function isValid({ signedText, signature, hash }: Proof, publicKeyPem: string): boolean {
  try {
    const key = createPublicKey(publicKeyPem);
    const algorithm = key.asymmetricKeyType === "ed25519" ? null : hash;
    return verify(algorithm, Buffer.from(signedText), key, Buffer.from(signature, "base64"));
  } catch {
    return false;
  }
}
