// A small ActivityPub server that shares no code with ours: it signs and checks with node:crypto alone.
import { createHash, generateKeyPairSync, randomUUID, sign, verify } from "node:crypto";
import { text } from "node:stream/consumers";
import { startHttp } from "./servers.js";
import { answerOf, startServedSite, until } from "./service.js";

export const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";
export const AS_OBJECT = { headers: { Accept: "application/activity+json" } };
const CONTEXT = [
  "https://www.w3.org/ns/activitystreams",
  "https://w3id.org/security/v1",
  { alsoKnownAs: { "@id": "as:alsoKnownAs", "@type": "@id" } },
];

let sharedKeys;
const newKeys = () => generateKeyPairSync("rsa", { modulusLength: 2048 });
const digestOf = (body) => `SHA-256=${createHash("sha256").update(body).digest("base64")}`;
const signedText = (names, path, headers) =>
  Buffer.from(
    names
      .map((name) => `${name}: ${name === "(request-target)" ? `post ${path}` : headers[name]}`)
      .join("\n"),
  );

export const objectAt = async (url) => (await answerOf(url, AS_OBJECT)).json;

/** A served site with the handle `ann`. `actor` is its actor, as published. */
export async function startFederatedSite({ files, siteJson, ...options } = {}) {
  const site = await startServedSite({
    files: { "site.json": JSON.stringify({ title: "Notes", handle: "ann", ...siteJson }), ...files },
    flags: ["--allow-private-addresses"],
    ...options,
  });
  site.actor = await objectAt(site.at("actors/site"));
  return site;
}

/** `received` holds what its inboxes took, each signed by the site. `answer` can refuse or hang a delivery, and `beforeFetch` hold up a fetch. */
export async function startPeer(site) {
  const peer = { received: [], requests: [], documents: new Map(), answer: () => 202 };
  peer.origin = await startHttp(async (request, response) => {
    const { method, url, headers } = request;
    peer.requests.push(`${method} ${url}`);
    if (method === "GET") {
      await peer.beforeFetch?.(url);
      const document = peer.documents.get(decodeURIComponent(url)) ?? 404;
      if (typeof document === "number") return response.writeHead(document).end();
      response.setHeader("Content-Type", "application/activity+json");
      return response.end(JSON.stringify({ "@context": CONTEXT, ...document }));
    }
    const body = await text(request);
    const { headers: names = "", signature = "" } = Object.fromEntries(
      [...(headers.signature ?? "").matchAll(/(\w+)="([^"]*)"/g)].map((it) => it.slice(1)),
    );
    const isSigned =
      headers.digest === digestOf(body) &&
      names.includes("digest") &&
      verify(
        "sha256",
        signedText(names.split(" "), url, headers),
        site.actor.publicKey.publicKeyPem,
        Buffer.from(signature, "base64"),
      );
    const status = isSigned ? await peer.answer(url) : 401;
    if (status === 202) peer.received.push({ inbox: url, ...JSON.parse(body) });
    response.writeHead(status).end();
  });

  /** Waits for an activity of `type` whose JSON holds `words`. */
  peer.gets = (type, words = "") => until(() => peer.all(type, words)[0]);
  peer.all = (type, words = "") =>
    peer.received.filter((it) => it.type === type && JSON.stringify(it).includes(words));
  peer.person = (name, { hasOwnKey, ...fields } = {}) => {
    const [id, { host }] = [`${peer.origin}/${name}`, new URL(peer.origin)];
    const keys = hasOwnKey ? newKeys() : (sharedKeys ??= newKeys());
    const publicKey = {
      id: `${id}#key`,
      owner: id,
      publicKeyPem: keys.publicKey.export({ format: "pem", type: "spki" }),
    };
    const endpoints = { sharedInbox: `${peer.origin}/inbox` };
    peer.documents.set(`/${name}`, {
      id,
      type: "Person",
      preferredUsername: name,
      inbox: `${id}/inbox`,
      endpoints,
      publicKey,
      ...fields,
    });
    peer.documents.set(`/.well-known/webfinger?resource=acct:${name}@${host}`, {
      links: [{ rel: "self", type: "application/activity+json", href: id }],
    });
    const person = {
      id,
      handle: `@${name}@${host}`,
      privateKey: keys.privateKey,
      /** Returns the answer's status. `tamper` changes the request after it is signed. */
      async send(activity, { key = keys.privateKey, date = new Date(), tamper = (it) => it } = {}) {
        const body = JSON.stringify({
          "@context": CONTEXT,
          id: `${id}/${randomUUID()}`,
          actor: id,
          ...activity,
        });
        const inbox = new URL(site.actor.endpoints.sharedInbox);
        const headers = {
          host: inbox.host,
          date: date.toUTCString(),
          digest: digestOf(body),
          "content-type": "application/activity+json",
        };
        const names = ["(request-target)", "host", "date", "digest"];
        const signature = sign("sha256", signedText(names, inbox.pathname, headers), key).toString("base64");
        headers.signature = `keyId="${publicKey.id}",algorithm="rsa-sha256",headers="${names.join(" ")}",signature="${signature}"`;
        return (await answerOf(inbox, tamper({ method: "POST", headers, body }))).status;
      },
      /** Asks for an object with a signed request. */
      get(address, { key = keys.privateKey } = {}) {
        const [{ host, pathname }, date] = [new URL(address), new Date().toUTCString()];
        const signed = Buffer.from(`(request-target): get ${pathname}\nhost: ${host}\ndate: ${date}`);
        const signature = `keyId="${publicKey.id}",headers="(request-target) host date",signature="${sign("sha256", signed, key).toString("base64")}"`;
        return answerOf(address, { headers: { ...AS_OBJECT.headers, date, signature } });
      },
      async follow() {
        await person.send({ id: `${id}/follow`, type: "Follow", object: site.actor.id });
        await peer.gets("Accept", `${id}/follow`);
        return person;
      },
      note(content, more) {
        const path = `/${name}/notes/${randomUUID()}`;
        const note = {
          id: peer.origin + path,
          type: "Note",
          attributedTo: id,
          to: [PUBLIC],
          content,
          ...more,
        };
        peer.documents.set(path, note);
        return note;
      },
      async post(content, more) {
        const object = person.note(content, more);
        await person.send({ type: "Create", to: object.to, object });
        return object;
      },
    };
    return person;
  };
  return peer;
}
