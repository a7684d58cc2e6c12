// All that needs Fedify lies behind this module, which is loaded only for a site that has a handle.
import { createFederation, type Context, type Federation } from "@fedify/fedify";
import { Follow, Reject, type Activity } from "@fedify/vocab";
import type { Account } from "../../model/account";
import type { StatusNode } from "../../model/vocabulary";
import type { Audience } from "../announcing/ledger";
import { newJob, type Job } from "../queue/jobs";
import type { Service } from "../service";
import { Activities } from "./activities";
import { findAudience } from "./audience";
import { BoundedStore } from "./bounded-store";
import { addDispatchers } from "./dispatchers";
import type { Follower } from "./followers";
import { Ids } from "../channels/activitypub/ids";
import { addInbox } from "./inbox";
import { plainJson } from "./plain-json";
import { announceProfile, moveTo } from "./profile";
import { ACTIVITY_TYPE, contextLoader, Remote } from "./remote";

export class Fediverse {
  readonly ids: Ids;
  readonly remote: Remote;
  readonly activities: Activities;
  readonly federation: Federation<undefined>;

  constructor(readonly service: Service) {
    // Fedify reads this on meeting an Ed25519 key, and Node 20 has none.
    (globalThis as { navigator?: object }).navigator ??= { userAgent: "Node.js" };
    // It is given our loaders. Should any part of it fetch by itself, that must not pass the guards by.
    globalThis.fetch = () => Promise.reject(new Error("only guarded requests may leave the service"));
    this.ids = new Ids(service.site.url);
    this.remote = new Remote(service.network, service.identity, this.ids);
    this.activities = new Activities(service, this.ids);
    this.federation = createFederation({
      kv: new BoundedStore(),
      origin: new URL(service.site.url).origin,
      contextLoaderFactory: () => contextLoader,
      documentLoaderFactory: () => this.remote.documentLoader,
      authenticatedDocumentLoaderFactory: () => this.remote.documentLoader,
    });
    addDispatchers(this);
    addInbox(this);
  }

  context(): Context<undefined> {
    return this.federation.createContext(this.ids.actor, undefined);
  }

  async answer(request: Request): Promise<Response> {
    const response = await this.remote.forStranger(() =>
      this.federation.fetch(request, { contextData: undefined }),
    );
    const isObject = response.headers.get("Content-Type") === ACTIVITY_TYPE;
    return isObject ? new Response(plainJson(await response.json()), response) : response;
  }

  async jobFor(activity: Activity, subject: string, targets: string[], supersedes = false): Promise<Job> {
    return newJob({
      kind: "activity",
      subject,
      supersedes,
      body: plainJson(await activity.toJsonLd({ contextLoader })),
      targets,
    });
  }

  /** Queues an activity, in place of any on the same subject that still waits. */
  async send(activity: Activity, subject: string, inboxes: string[]): Promise<void> {
    this.service.jobs.add(await this.jobFor(activity, subject, inboxes, true));
  }

  /** Its server would otherwise go on passing it what others there are sent. */
  turnAway({ account, inbox, follow }: Follower): Promise<void> {
    const { actor } = this.ids;
    const object = new Follow({
      id: follow ? new URL(follow) : null,
      actor: new URL(account),
      object: actor,
    });
    return this.send(
      new Reject({ id: this.activities.newId("answer"), actor, to: new URL(account), object }),
      account,
      [inbox],
    );
  }

  findAudience(node: StatusNode, known: Audience | undefined): ReturnType<typeof findAudience> {
    return findAudience(this.service, this.remote, node, known);
  }

  announceProfile(): Promise<boolean> {
    return announceProfile(this);
  }

  moveTo(account: Account, name: string): Promise<string> {
    return moveTo(this, account, name);
  }
}
