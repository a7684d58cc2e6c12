// Other servers of the fediverse, on loopback. They serve their actors' documents, and send signed activities.
import { createHash, generateKeyPairSync, sign, type KeyObject } from "node:crypto";
import { once } from "node:events";
import { createServer, request, type IncomingMessage, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";

const HOSTS = Array.from({ length: 8 }, (_, number) => `127.0.0.${number + 2}`);
/** Making a key for each actor would take minutes. Neither server remembers a key by anything but its actor. */
const KEY_PAIRS = 16;
const MAX_REQUEST_TIME = 30_000;
const ACTIVITY_TYPE = "application/activity+json";
const CONTEXT = ["https://www.w3.org/ns/activitystreams", "https://w3id.org/security/v1"];

export interface Actor {
  id: string;
  privateKey: KeyObject;
  publicKeyPem: string;
}

export interface Activity {
  actor: Actor;
  fields: object;
}

export interface Inbox {
  /** Where the server listens. */
  url: string;
  /** The host of its public address, which a signature covers. */
  host: string;
}

function documentOf({ id, publicKeyPem }: Actor): object {
  const { origin, pathname } = new URL(id);
  const name = pathname.split("/").at(-1);
  return {
    "@context": CONTEXT,
    id,
    type: "Person",
    preferredUsername: name,
    name: `Reader ${name}`,
    url: `${origin}/@${name}`,
    inbox: `${id}/inbox`,
    outbox: `${id}/outbox`,
    endpoints: { sharedInbox: `${origin}/inbox` },
    publicKey: { id: `${id}#key`, owner: id, publicKeyPem },
  };
}

async function deliver({ url, host }: Inbox, { actor, fields }: Activity): Promise<void> {
  const body = JSON.stringify({
    "@context": CONTEXT,
    id: `${actor.id}/activity`,
    actor: actor.id,
    ...fields,
  });
  const digest = `SHA-256=${createHash("sha256").update(body).digest("base64")}`;
  const covered = { host, date: new Date().toUTCString(), digest };
  const signed = Object.entries({ "(request-target)": `post ${new URL(url).pathname}`, ...covered });
  const signedText = signed.map(([name, value]) => `${name}: ${value}`).join("\n");
  const signature = sign("sha256", Buffer.from(signedText), actor.privateKey).toString("base64");
  const headers = {
    ...covered,
    signature: `keyId="${actor.id}#key",algorithm="rsa-sha256",headers="${signed.map(([name]) => name).join(" ")}",signature="${signature}"`,
    "content-type": ACTIVITY_TYPE,
    // As the web server in front would add it.
    "x-forwarded-for": new URL(actor.id).hostname,
  };
  // A new connection each time, since snac2 keeps none open and both servers must do the same work.
  const options = { method: "POST", headers, agent: false, signal: AbortSignal.timeout(MAX_REQUEST_TIME) };
  const [answer] = (await once(request(url, options).end(body), "response")) as [IncomingMessage];
  const words = await text(answer);
  if (answer.statusCode !== 202) throw new Error(`${url} answered ${answer.statusCode}: ${words}`);
}

/** Throws unless each is answered 202. */
export async function deliverAll(inbox: Inbox, activities: readonly Activity[], atOnce = 8): Promise<void> {
  const queue = activities.values();
  const sender = async (): Promise<void> => {
    for (const activity of queue) await deliver(inbox, activity);
  };
  await Promise.all(Array.from({ length: atOnce }, sender));
}

export class Peers {
  /** How many requests of any kind they have had. */
  requests = 0;
  private readonly servers: Server[] = [];
  private readonly origins: string[] = [];
  private readonly actors = new Map<string, Actor>();
  private readonly keys = Array.from({ length: KEY_PAIRS }, () => {
    const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    return { privateKey, publicKeyPem: publicKey.export({ format: "pem", type: "spki" }).toString() };
  });

  async start(): Promise<void> {
    for (const host of HOSTS) {
      const server = createServer(({ headers, url }, response) => {
        this.requests++;
        const actor = this.actors.get(`http://${headers.host}${url}`);
        if (!actor) response.writeHead(404).end();
        else
          response.writeHead(200, { "Content-Type": ACTIVITY_TYPE }).end(JSON.stringify(documentOf(actor)));
      });
      await once(server.listen(0, host), "listening");
      this.servers.push(server);
      this.origins.push(`http://${host}:${(server.address() as AddressInfo).port}`);
    }
  }

  /** One that no server has met. */
  newActor(): Actor {
    const number = this.actors.size;
    const id = `${this.origins[number % HOSTS.length]}/users/reader${number}`;
    const actor = { id, ...(this.keys[number % KEY_PAIRS] as Omit<Actor, "id">) };
    this.actors.set(id, actor);
    return actor;
  }

  newActors(count: number): Actor[] {
    return Array.from({ length: count }, () => this.newActor());
  }

  stop(): void {
    for (const server of this.servers) server.close().closeAllConnections();
  }
}
