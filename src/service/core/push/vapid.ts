// RFC 8292: how a push service knows that a message is from the server that the browser subscribed to.
import { createPublicKey, generateKeyPairSync, sign } from "node:crypto";
import { HOUR, SECOND } from "../../shared/durations";

/** Half of the most that is allowed, which leaves room for a wrong clock either way. */
const TOKEN_LIFETIME = 12 * HOUR;
const POINT_BYTES = 65;

/** Returns the private key, in PEM. */
export function generateVapidKey(): string {
  return generateKeyPairSync("ec", {
    namedCurve: "prime256v1",
    publicKeyEncoding: { type: "spki", format: "pem" },
    privateKeyEncoding: { type: "pkcs8", format: "pem" },
  }).privateKey;
}

/** The uncompressed point in base64url, which is what browsers take as `applicationServerKey`. */
export function vapidPublicKey(privateKey: string): string {
  const spki = createPublicKey(privateKey).export({ type: "spki", format: "der" });
  return spki.subarray(-POINT_BYTES).toString("base64url");
}

/** The `Authorization` header of a request to `endpoint`. */
export function vapidAuthorization(privateKey: string, endpoint: string, siteUrl: string): string {
  const claims = {
    aud: new URL(endpoint).origin,
    exp: Math.floor((Date.now() + TOKEN_LIFETIME) / SECOND),
    // A contact must be https: or mailto:, even that of a site on this machine.
    sub: siteUrl.replace(/^http:/, "https:"),
  };
  const signed = [{ typ: "JWT", alg: "ES256" }, claims]
    .map((part) => Buffer.from(JSON.stringify(part)).toString("base64url"))
    .join(".");
  const signature = sign("sha256", Buffer.from(signed), { key: privateKey, dsaEncoding: "ieee-p1363" });
  return `vapid t=${signed}.${signature.toString("base64url")}, k=${vapidPublicKey(privateKey)}`;
}
