// A pretend fediverse server, with two feeds, on loopback. It checks no signatures, and sends only to the demo's site.
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { SERVICE_ROUTES } from "../../src/model/service-routes";
import { escapeHtml } from "../../src/render/text/html";
import { Ids } from "../../src/service/channels/activitypub/ids";
import { ACTIVITY_TYPE, type JsonObject } from "../../src/service/channels/activitypub/json";
import { signatureHeaders } from "../../src/service/channels/activitypub/signatures";
import { DAY, MINUTE } from "../../src/service/shared/durations";
import { FEEDS, POSTS, RESIDENTS, type Feed, type Username, type Writing } from "./people";
import { drawScene, isScene } from "./pictures";

export const PUBLIC = "https://www.w3.org/ns/activitystreams#Public";
const CONTEXT = ["https://www.w3.org/ns/activitystreams", "https://w3id.org/security/v1"];
const SIZES = { pictures: { width: 900, height: 540 }, avatars: { width: 128, height: 128 } };

export interface Note extends JsonObject {
  id: string;
  attributedTo: string;
  published: string;
  to: string[];
  oneOf?: { name: string; replies: { totalItems: number } }[];
  votersCount?: number;
}

export const timeAgo = (minutes = 0): string => new Date(Date.now() - minutes * MINUTE).toISOString();
const paragraph = (text: string): string => `<p>${escapeHtml(text)}</p>`;

export class Town {
  readonly usernames = Object.keys(RESIDENTS) as Username[];
  readonly owner: string;
  /** By their ids. */
  readonly notes = new Map<string, Note>();
  /** Is given whatever the site delivers. */
  onActivity: (activity: JsonObject) => void = () => undefined;
  origin = "";
  private readonly keys = generateKeyPairSync("rsa", { modulusLength: 2048 });
  private readonly documents = new Map<string, { type: string; body: () => string }>();
  private readonly server = createServer((request, response) => {
    this.answer(request, response).catch(() => response.writeHead(400).end());
  });

  constructor(private readonly siteUrl: string) {
    this.owner = new Ids(siteUrl).actor;
  }

  async open(): Promise<void> {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.origin = `http://localhost:${(this.server.address() as AddressInfo).port}`;
    const outbox: JsonObject[] = [];
    let previous: Note | undefined;
    for (const { continues, boostedBy, ...writing } of POSTS) {
      const note = this.write(writing, { inReplyTo: continues && previous?.id });
      outbox.push({ id: `${note.id}/create`, type: "Create", actor: note.attributedTo, object: note });
      if (boostedBy)
        outbox.push(this.reaction(boostedBy, "Announce", note.id, (writing.minutesAgo ?? 0) / 2));
      previous = note;
    }
    for (const username of this.usernames) this.addResident(username, outbox);
    for (const [name, feed] of Object.entries(FEEDS)) this.addFeed(`${this.origin}/${name}`, feed);
  }

  close(): void {
    this.server.close().closeAllConnections();
  }

  actorOf(username: Username): string {
    return `${this.origin}/${username}`;
  }

  handleOf(username: Username): string {
    return `@${username}@${new URL(this.origin).host}`;
  }

  /** Makes a post, which is public unless `fields` says otherwise. It is not sent. */
  write({ by, text, minutesAgo, warning, pictures = [], poll }: Writing, fields: JsonObject = {}): Note {
    const note: Note = {
      id: `${this.actorOf(by)}/posts/${randomUUID()}`,
      type: poll ? "Question" : "Note",
      attributedTo: this.actorOf(by),
      to: [PUBLIC],
      published: timeAgo(minutesAgo),
      summary: warning,
      content: paragraph(text),
      attachment: pictures.map(([scene, name]) => {
        const url = `${this.origin}/pictures/${scene}.png`;
        return { type: "Image", mediaType: "image/png", url, name, ...SIZES.pictures };
      }),
      ...(poll && {
        oneOf: Object.entries(poll).map(([name, totalItems]) => ({ name, replies: { totalItems } })),
        votersCount: Object.values(poll).reduce((sum, votes) => sum + votes),
        endTime: new Date(Date.now() + 2 * DAY).toISOString(),
      }),
      ...fields,
    };
    this.notes.set(note.id, note);
    if (note.to.includes(PUBLIC)) this.addObject(note);
    return note;
  }

  /** Sends the owner a reply, a mention or a private message. */
  async tellOwner(writing: Writing, about: { inReplyTo?: string; isPrivate?: boolean } = {}): Promise<Note> {
    const to = about.isPrivate ? [this.owner] : [PUBLIC, this.owner];
    const tag = [{ type: "Mention", href: this.owner }];
    const object = this.write(writing, { to, tag, inReplyTo: about.inReplyTo });
    await this.send({ type: "Create", actor: object.attributedTo, to, object });
    return object;
  }

  react(by: Username, type: "Like" | "Announce", object: string, minutesAgo = 0): Promise<void> {
    return this.send(this.reaction(by, type, object, minutesAgo));
  }

  followOwner(by: Username): Promise<void> {
    return this.send({ type: "Follow", actor: this.actorOf(by), object: this.owner });
  }

  async send(activity: JsonObject & { actor: string }): Promise<void> {
    const inbox = new URL(this.siteUrl + SERVICE_ROUTES.inbox);
    const body = JSON.stringify({
      "@context": CONTEXT,
      id: `${activity.actor}#${randomUUID()}`,
      ...activity,
    });
    const signed = signatureHeaders(`${activity.actor}#key`, this.keys.privateKey, inbox, body);
    const headers = { ...signed, "Content-Type": ACTIVITY_TYPE };
    const answer = await fetch(inbox, { method: "POST", headers, body });
    const text = await answer.text();
    if (!answer.ok) throw new Error(`the demo's inbox answered ${answer.status}: ${text}`);
  }

  private reaction(
    by: Username,
    type: string,
    object: string,
    minutesAgo = 0,
  ): JsonObject & { actor: string } {
    const actor = this.actorOf(by);
    return {
      id: `${actor}#${randomUUID()}`,
      type,
      actor,
      object,
      to: [PUBLIC],
      published: timeAgo(minutesAgo),
    };
  }

  private addObject(object: JsonObject & { id: string }): void {
    const body = (): string => JSON.stringify({ "@context": CONTEXT, ...object });
    this.documents.set(object.id, { type: ACTIVITY_TYPE, body });
  }

  private addResident(username: Username, activities: readonly JsonObject[]): void {
    const [id, { name, about, avatar }] = [this.actorOf(username), RESIDENTS[username]];
    const publicKeyPem = this.keys.publicKey.export({ type: "spki", format: "pem" });
    this.addObject({
      ...{ id, type: "Person", preferredUsername: username, name, summary: paragraph(about) },
      ...{ inbox: `${this.origin}/inbox`, outbox: `${id}/outbox` },
      icon: { type: "Image", url: `${this.origin}/avatars/${avatar}.png` },
      publicKey: { id: `${id}#key`, owner: id, publicKeyPem },
    });
    const orderedItems = activities.filter(({ actor }) => actor === id);
    this.addObject({ id: `${id}/outbox`, type: "OrderedCollection", orderedItems });
    const subject = `acct:${this.handleOf(username).slice(1)}`;
    this.documents.set(`${this.origin}/.well-known/webfinger?resource=${subject}`, {
      type: "application/jrd+json",
      body: () => JSON.stringify({ subject, links: [{ rel: "self", type: ACTIVITY_TYPE, href: id }] }),
    });
  }

  private addFeed(url: string, feed: Feed): void {
    const items = feed.items.map(({ title, minutesAgo, paragraphs }, index) => {
      const [id, html] = [`${url}/${index + 1}`, paragraphs.map(paragraph).join("")];
      this.documents.set(id, { type: "text/html; charset=utf-8", body: () => pageOf(title, html) });
      return { id, url: id, title, content_html: html, date_published: timeAgo(minutesAgo) };
    });
    const body = JSON.stringify({ version: "https://jsonfeed.org/version/1.1", title: feed.title, items });
    this.documents.set(url, { type: "application/feed+json", body: () => body });
  }

  private async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const path = decodeURIComponent(request.url ?? "");
    const reply = (type: string, body: string | Buffer): void =>
      void response.writeHead(200, { "Content-Type": type }).end(body);
    if (request.method === "POST" && path === "/inbox") {
      this.onActivity((await json(request)) as JsonObject);
      return void response.writeHead(202).end();
    }
    const [, folder, scene = ""] = /^\/(pictures|avatars)\/(\w+)\.png$/.exec(path) ?? [];
    const { width, height } = folder === "avatars" ? SIZES.avatars : SIZES.pictures;
    if (isScene(scene)) return reply("image/png", drawScene(scene, width, height));
    const document = this.documents.get(this.origin + path);
    if (!document) return void response.writeHead(404).end();
    // For a visitor who follows a link to a person or a post.
    if (document.type === ACTIVITY_TYPE && request.headers.accept?.startsWith("text/html")) {
      const {
        name = "A post",
        summary = "",
        content,
      } = JSON.parse(document.body()) as Record<string, string>;
      return reply("text/html; charset=utf-8", pageOf(name, content ?? summary));
    }
    reply(document.type, document.body());
  }
}

function pageOf(title: string, html: string): string {
  const heading = escapeHtml(title);
  return `<!doctype html><html lang="en"><title>${heading}</title><h1>${heading}</h1>${html}<hr><p>This page is part of the status-git demo.`;
}
