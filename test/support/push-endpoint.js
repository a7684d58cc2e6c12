// A push service and a browser in one. It shares no code with the service: it checks and decrypts with node:crypto alone.
import { createDecipheriv, createECDH, createPublicKey, hkdfSync, randomBytes, verify } from "node:crypto";
import { buffer } from "node:stream/consumers";
import { startHttp } from "./servers.js";
import { until } from "./service.js";

const bytesOf = (text) => Buffer.from(text, "base64url");
const hkdf = (secret, salt, info, length) => Buffer.from(hkdfSync("sha256", secret, salt, info, length));

function ensure(isTrue, problem) {
  if (!isTrue) throw new Error(problem);
}

/** RFC 8291. `receiver` is the browser's ECDH key. */
export function decryptPush(body, receiver, auth) {
  const [salt, recordSize, keyEnd] = [body.subarray(0, 16), body.readUInt32BE(16), 21 + body[20]];
  const [sender, record] = [body.subarray(21, keyEnd), body.subarray(keyEnd)];
  ensure(record.length <= recordSize, "there is more than one record");
  const info = Buffer.concat([Buffer.from("WebPush: info\0"), receiver.getPublicKey(), sender]);
  const secret = hkdf(receiver.computeSecret(sender), auth, info, 32);
  const decipher = createDecipheriv(
    "aes-128-gcm",
    hkdf(secret, salt, "Content-Encoding: aes128gcm\0", 16),
    hkdf(secret, salt, "Content-Encoding: nonce\0", 12),
  ).setAuthTag(record.subarray(-16));
  const padded = Buffer.concat([decipher.update(record.subarray(0, -16)), decipher.final()]);
  const end = padded.findLastIndex((byte) => byte !== 0);
  ensure(padded[end] === 2, "the record is not marked as the last");
  return padded.subarray(0, end).toString();
}

/** RFC 8292. Returns the token's claims. */
function checkVapid(authorization, serverKey, origin) {
  const [, header, payload, signature, k] =
    /^vapid t=([\w-]+)\.([\w-]+)\.([\w-]+), ?k=([\w-]+)$/.exec(authorization) ?? [];
  ensure(k === serverKey, "the key is not the one that was subscribed with");
  const [x, y] = [1, 33].map((at) => bytesOf(k).toString("base64url", at, at + 32));
  const key = createPublicKey({ format: "jwk", key: { kty: "EC", crv: "P-256", x, y } });
  const signed = Buffer.from(`${header}.${payload}`);
  ensure(verify("sha256", signed, { key, dsaEncoding: "ieee-p1363" }, bytesOf(signature)), "bad signature");
  ensure(JSON.parse(bytesOf(header)).alg === "ES256", "the algorithm is not ES256");
  const claims = JSON.parse(bytesOf(payload));
  const secondsLeft = claims.exp - Date.now() / 1000;
  ensure(claims.aud === origin, "the token is for another push service");
  ensure(secondsLeft > 0 && secondsLeft <= 86_400, "the token does not expire within a day");
  ensure(/^(?:https|mailto):/.test(claims.sub), "the token names no contact");
  return claims;
}

/**
 * `subscribe(publicKey)` gives a browser, with its `subscription` and the `messages` and `requests` that it has taken.
 * Its `answer` can refuse or hold up a push. `faults` says what was wrong with each request that broke the protocol.
 */
export async function startPushEndpoint() {
  const [browsers, faults] = [new Map(), []];
  const origin = await startHttp(async (request, response) => {
    const [{ method, url, headers }, body] = [request, await buffer(request)];
    if (!browsers.has(url)) return response.writeHead(404).end();
    const { browser, serverKey, key, auth } = browsers.get(url);
    try {
      ensure(method === "POST" && /^\d+$/.test(headers.ttl), "it is no POST with a TTL");
      ensure(headers["content-encoding"] === "aes128gcm", "the encoding is not aes128gcm");
      ensure(body.length <= 4096, "the body is too large");
      const claims = checkVapid(headers.authorization, serverKey, origin);
      const message = JSON.parse(decryptPush(body, key, auth));
      const status = await browser.answer();
      browser.requests.push({ headers, claims, body, status });
      if (status === 201) browser.messages.push(message);
      response.writeHead(status).end();
    } catch (error) {
      faults.push(error.message);
      response.writeHead(400).end();
    }
  });

  function subscribe(serverKey) {
    const [path, key, auth] = [
      `/push/${randomBytes(16).toString("hex")}`,
      createECDH("prime256v1"),
      randomBytes(16),
    ];
    const keys = { p256dh: key.generateKeys("base64url"), auth: auth.toString("base64url") };
    const browser = {
      subscription: { endpoint: origin + path, keys },
      messages: [],
      requests: [],
      answer: () => 201,
      /** Waits for a message whose text holds `words`. */
      gets: (words = "") =>
        until(() => {
          ensure(faults.length === 0, faults[0]);
          return browser.messages.find(({ text }) => text.includes(words));
        }),
    };
    browsers.set(path, { browser, serverKey, key, auth });
    return browser;
  }
  return { origin, faults, subscribe };
}
