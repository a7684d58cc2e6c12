// Reads ActivityStreams as servers send it: compact JSON, in which a value may be a list, and an object just its id.
import { isWebAddress } from "../../../model/links";

export type JsonObject = Record<string, unknown>;

export const ACTIVITY_TYPE = "application/activity+json";
export const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";
const MAX_URL_LENGTH = 2000;

const CONTEXT = [
  "https://www.w3.org/ns/activitystreams",
  "https://w3id.org/security/v1",
  {
    toot: "http://joinmastodon.org/ns#",
    schema: "http://schema.org#",
    alsoKnownAs: { "@id": "as:alsoKnownAs", "@type": "@id" },
    movedTo: { "@id": "as:movedTo", "@type": "@id" },
    manuallyApprovesFollowers: "as:manuallyApprovesFollowers",
    sensitive: "as:sensitive",
    featured: { "@id": "toot:featured", "@type": "@id" },
    discoverable: "toot:discoverable",
    indexable: "toot:indexable",
    Hashtag: "as:Hashtag",
    gts: "https://gotosocial.org/ns#",
    interactionPolicy: { "@id": "gts:interactionPolicy", "@type": "@id" },
    canQuote: { "@id": "gts:canQuote", "@type": "@id" },
    automaticApproval: { "@id": "gts:automaticApproval", "@type": "@id" },
    interactingObject: { "@id": "gts:interactingObject", "@type": "@id" },
    interactionTarget: { "@id": "gts:interactionTarget", "@type": "@id" },
    QuoteRequest: "https://w3id.org/fep/044f#QuoteRequest",
    QuoteAuthorization: "https://w3id.org/fep/044f#QuoteAuthorization",
    PropertyValue: "schema:PropertyValue",
    value: "schema:value",
  },
];

/** One of our documents, as it is sent. */
export function serialize(document: JsonObject): string {
  return JSON.stringify({ "@context": CONTEXT, ...document });
}

export function parseObject(json: string): JsonObject | undefined {
  try {
    return objectIn(JSON.parse(json));
  } catch {
    return undefined;
  }
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];
}

/** The first value, if it is there in full and not only by its id. */
export function objectIn(value: unknown): JsonObject | undefined {
  const [first] = listOf(value);
  return typeof first === "object" && first !== null && !Array.isArray(first)
    ? (first as JsonObject)
    : undefined;
}

export function idsIn(value: unknown): string[] {
  return listOf(value)
    .map((it) => (typeof it === "string" ? it : (objectIn(it)?.id ?? objectIn(it)?.["@id"])))
    .filter((id): id is string => typeof id === "string" && id.length <= MAX_URL_LENGTH)
    .map((id) => (isWebAddress(id) ? new URL(id).href : id));
}

export function idIn(value: unknown): string | undefined {
  return idsIn(value)[0];
}

/** The first address of a `url`, which may be a Link. */
export function urlIn(value: unknown): string | undefined {
  return idIn(listOf(value).map((it) => objectIn(it)?.href ?? it));
}

export function hasType(object: JsonObject | undefined, ...types: string[]): boolean {
  return listOf(object?.type).some((type) =>
    types.includes(String(type).replace(/^as:|^.*activitystreams#/, "")),
  );
}

/** A text such as `content`, or else that of the first language in `contentMap`. */
export function textIn(object: JsonObject, name: string): string | undefined {
  const candidates = [...listOf(object[name]), ...Object.values(objectIn(object[`${name}Map`]) ?? {})];
  return candidates.find((it) => typeof it === "string");
}

export function isPublic(object: JsonObject): boolean {
  return addresseesOf(object).some((id) => [PUBLIC, "as:Public", "Public"].includes(id));
}

export function addresseesOf({ to, cc }: JsonObject): string[] {
  return [...idsIn(to), ...idsIn(cc)];
}

/** `address`, if it is a web address on the host of `owner`. */
export function onHostOf(owner: string, address = ""): string | undefined {
  return isWebAddress(address) && new URL(address).hostname === new URL(owner).hostname ? address : undefined;
}

export function haveOneOrigin(a: string, b = ""): boolean {
  return isWebAddress(a) && isWebAddress(b) && new URL(a).origin === new URL(b).origin;
}
