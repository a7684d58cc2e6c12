// Mastodon passes on an edit or a deletion to the servers that have a post through a boost, but only if the activity
// carries a signature of its own (RsaSignature2017). That covers what the JSON-LD means, and not its bytes.
import { sign } from "node:crypto";
import type { Options } from "jsonld";
import { LRUCache } from "lru-cache";
import { messageOf } from "../../../model/problem";
import { utcDateTime } from "../../../model/time";
import { MINUTE } from "../../shared/durations";
import { hashOf } from "../../shared/hash";
import { log } from "../../shared/log";
import { hasType, isPublic, objectIn, parseObject, type JsonObject } from "./json";
import type { Keys } from "./keys";
import { SECURITY_CONTEXT, SIGNED_CONTEXTS } from "./signed-terms";

async function canonicalHashOf(document: JsonObject): Promise<string> {
  const { default: jsonld } = await import("jsonld");
  const documentLoader = (url: string): Promise<object> =>
    Promise.resolve({ documentUrl: url, document: { "@context": SIGNED_CONTEXTS.get(url) } });
  // Safe mode throws at an unknown term, which would otherwise be left out of what is signed.
  const options = { documentLoader, format: "application/n-quads", safe: true } as const;
  return hashOf(await jsonld.canonize(document, options as Options.Normalize));
}

/** A signature is a lasting proof of who wrote something, so nothing private gets one. */
function isForwardable(activity: JsonObject): boolean {
  return (
    hasType(activity, "Delete", "Update") &&
    hasType(objectIn(activity.object), "Note", "Tombstone") &&
    isPublic(activity)
  );
}

export class LinkedDataSigner {
  /** One activity goes to many inboxes, and is signed once. */
  private readonly signed = new LRUCache<string, Promise<string>>({ max: 16, ttl: 10 * MINUTE });

  constructor(
    private readonly keyId: string,
    private readonly keys: Pick<Keys, "get">,
  ) {}

  /** Returns the body to send. One that cannot be signed is still good for the server that it is sent to. */
  async signIfForwardable(body: string, keyId = this.keyId): Promise<string> {
    const activity = parseObject(body);
    if (!activity || !isForwardable(activity)) return body;
    const signed =
      this.signed.get(body) ??
      this.withSignature(activity, keyId).catch((error: unknown) => {
        log(`an activity goes without a Linked Data signature: ${messageOf(error)}`);
        return body;
      });
    this.signed.set(body, signed);
    return signed;
  }

  private async withSignature(activity: JsonObject, keyId: string): Promise<string> {
    const options = { creator: keyId, created: utcDateTime(Date.now()) };
    const hashes =
      (await canonicalHashOf({ "@context": SECURITY_CONTEXT, ...options })) +
      (await canonicalHashOf(activity));
    const signatureValue = sign("sha256", Buffer.from(hashes), this.keys.get().privateKey).toString("base64");
    return JSON.stringify({
      ...activity,
      signature: { type: "RsaSignature2017", ...options, signatureValue },
    });
  }
}
