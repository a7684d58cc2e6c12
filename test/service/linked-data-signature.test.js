import { createHash, generateKeyPairSync, verify } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Ids } from "../../src/service/channels/activitypub/ids";
import { PUBLIC, serialize } from "../../src/service/channels/activitypub/json";
import { LinkedDataSigner } from "../../src/service/channels/activitypub/linked-data-signature";
import { Notes } from "../../src/service/channels/activitypub/notes";

const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
const ids = new Ids("https://status.example");
const signer = new LinkedDataSigner(ids.key, { get: () => ({ privateKey }) });
const notes = new Notes(ids, { account: () => ({}), statusNamed: () => undefined }, new Map());

const node = {
  ...{
    "@id": "https://status.example/statuses/2026-01/a",
    identifier: "urn:test:a",
    created: "2026-01-01T00:00:00Z",
  },
  ...{ summary: "Food", inReplyTo: "https://social.example/1" },
  content: '<article lang="pt-BR"><p>Olá "#cake"\\ 🍰\n@bo@social.example #pie</p></article>',
  attachment: [
    { "@type": "Image", url: "https://status.example/a.png", description: "A cake", width: 4, height: 3 },
  ],
};
const addressees = [
  { id: "https://social.example/bo", name: "@bo@social.example", url: "https://social.example/@bo" },
];
const state = {
  returns: 0,
  updated: "2026-01-02T00:00:00Z",
  audience: { addressees, answered: { id: node.inReplyTo } },
};
const ACTIVITIES = {
  update: { ...(await notes.update(node, state)), id: "https://status.example/update" },
  delete: notes.deletion(node.identifier, state),
};

/** Checks a signature against canonical N-Quads, with none of the code or the contexts that made it. */
function isSignatureOf(quads, { created, creator, signatureValue }) {
  const options =
    `_:c14n0 <http://purl.org/dc/terms/created> "${created}"^^<http://www.w3.org/2001/XMLSchema#dateTime> .\n` +
    `_:c14n0 <http://purl.org/dc/terms/creator> <${creator}> .\n`;
  const hashes = [options, quads].map((text) => createHash("sha256").update(text).digest("hex")).join("");
  return verify("sha256", Buffer.from(hashes), publicKey, Buffer.from(signatureValue, "base64"));
}

describe("Linked Data signatures", () => {
  // The fixtures are what jsonld.canonize gives for these activities with the whole published contexts.
  it.each(["update", "delete"])("cover all that a public %s means", async (name) => {
    const body = serialize(ACTIVITIES[name]);
    const { signature, ...rest } = JSON.parse(await signer.signIfForwardable(body));
    const quads = readFileSync(`test/fixtures/signed/${name}.nq`, "utf8");
    expect(rest).toEqual(JSON.parse(body));
    expect(signature).toMatchObject({ type: "RsaSignature2017", creator: ids.key });
    expect([
      isSignatureOf(quads, signature),
      isSignatureOf(quads.replace("#Public", "#Other"), signature),
    ]).toEqual([true, false]);
  });

  it.each([
    ["a private edit", { ...ACTIVITIES.update, to: [ids.followers], cc: [] }],
    ["a new post", { ...ACTIVITIES.update, type: "Create" }],
    ["a profile", { type: "Update", to: [PUBLIC], object: { type: "Person" } }],
    ["an activity with a term that would not be covered", { ...ACTIVITIES.delete, unknownTerm: "x" }],
  ])("are left off %s", async (_, activity) => {
    expect(await signer.signIfForwardable(serialize(activity))).toBe(serialize(activity));
  });
});
