// What the terms of our signed activities mean in the two contexts that they name, so that neither is ever fetched.
// A property that is added to a note must be added here, or its edits go unsigned.

const AS = "https://www.w3.org/ns/activitystreams";
const XSD = "http://www.w3.org/2001/XMLSchema#";
const DUBLIN_CORE = "http://purl.org/dc/terms/";

export const SECURITY_CONTEXT = "https://w3id.org/security/v1";

function terms(names: string, type?: string): Record<string, object> {
  return Object.fromEntries(
    names.split(" ").map((name) => [name, { "@id": `as:${name}`, ...(type && { "@type": type }) }]),
  );
}

export const SIGNED_CONTEXTS: ReadonlyMap<string, object> = new Map([
  [
    AS,
    {
      as: `${AS}#`,
      id: "@id",
      type: "@type",
      ...terms("Delete Update Note Tombstone Document Mention content mediaType name summary"),
      ...terms("actor attachment attributedTo cc href inReplyTo object tag to url", "@id"),
      ...terms("published updated", `${XSD}dateTime`),
      ...terms("height width", `${XSD}nonNegativeInteger`),
      contentMap: { "@id": "as:content", "@container": "@language" },
    },
  ],
  [
    SECURITY_CONTEXT,
    {
      created: { "@id": `${DUBLIN_CORE}created`, "@type": `${XSD}dateTime` },
      creator: { "@id": `${DUBLIN_CORE}creator`, "@type": "@id" },
    },
  ],
]);
