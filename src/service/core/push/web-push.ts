import { createECDH } from "node:crypto";
import { encrypt } from "http_ece";
import { UserError } from "../../../model/problem";
import { ensureOk, guardedFetch, type NetworkPolicy } from "../../../network/guarded-fetch";
import type { JobRunner } from "../../jobs/job-runner";
import { DAY, MINUTE, SECOND } from "../../shared/durations";
import { log } from "../../shared/log";
import type { StoredNotification } from "../../store/notifications";
import type { StoredSubscription } from "../../store/push-subscriptions";
import type { Tables } from "../../store/store";
import type { PushMessage } from "../../wire/push";
import { isPushed } from "./message";
import { parseSubscription } from "./subscription";
import { generateVapidKey, vapidAuthorization, vapidPublicKey } from "./vapid";

export const PUSH_JOB = "push";

/** Private messages are counted apart, so that a crowd of replies cannot hide one. */
const LIMITS = { period: 15 * MINUTE, fromOnePerson: 5, inAll: 15 };
/** How long the push service keeps a message for a device that is off. */
const TIME_TO_LIVE = DAY;

/** Targets are logged, and an endpoint is a secret. This is the identifier that `status-git token --list` shows. */
function targetOf({ grantId }: Pick<StoredSubscription, "grantId">): string {
  return `browser ${grantId.slice(0, 8)}`;
}

/** Tells signed-in browsers of replies, mentions and private messages. A `grantId` is a hash from `Access.list`. */
export class WebPush {
  constructor(
    private readonly siteUrl: string,
    private readonly store: Tables<"pushSubscriptions" | "grants" | "settings">,
    private readonly jobs: Pick<JobRunner, "add" | "cancelTarget">,
    private readonly network: NetworkPolicy,
  ) {}

  /** What a browser subscribes with, in base64url. It never changes, as every subscription is tied to it. */
  publicKey(): string {
    return vapidPublicKey(this.privateKey());
  }

  /** Takes a `PushSubscriptionData` as the browser sent it, in place of that browser's earlier one. */
  subscribe(grantId: string, subscription: unknown): void {
    if (this.store.grants.get(grantId)?.kind !== "browser")
      throw new UserError("only a browser that is signed in can get notifications. Sign in again.");
    this.store.pushSubscriptions.set({ grantId, ...parseSubscription(subscription, this.network) });
  }

  unsubscribe(grantId: string): void {
    this.store.transaction(() => {
      this.store.pushSubscriptions.delete(grantId);
      this.jobs.cancelTarget(targetOf({ grantId }));
    });
  }

  endpointOf(grantId: string): string | undefined {
    return this.store.pushSubscriptions.list().find((it) => it.grantId === grantId)?.endpoint;
  }

  /** Call this in the transaction that stores the notification. The job holds its id, and none of its words. */
  queue({ id, kind, actorId }: Pick<StoredNotification, "id" | "kind" | "actorId">): void {
    const targets = isPushed(kind) ? this.store.pushSubscriptions.list().map(targetOf) : [];
    if (targets.length > 0 && this.countAgainstLimits(actorId, kind === "message"))
      this.jobs.add({ kind: PUSH_JOB, subject: `push ${id}`, body: String(id), targets });
  }

  /** Sends to one target of a job, unless that browser has unsubscribed or been revoked since. */
  async send(target: string, message: PushMessage): Promise<void> {
    const subscription = this.store.pushSubscriptions.list().find((it) => targetOf(it) === target);
    if (!subscription) return;
    const { grantId, endpoint, p256dh: dh, auth: authSecret } = subscription;
    // RFC 8291 asks for a new key for each message.
    const privateKey = createECDH("prime256v1");
    privateKey.generateKeys();
    const plaintext = Buffer.from(JSON.stringify(message));
    const answer = await guardedFetch(this.network, endpoint, {
      method: "POST",
      headers: {
        Authorization: vapidAuthorization(this.privateKey(), endpoint, this.siteUrl),
        "Content-Encoding": "aes128gcm",
        "Content-Type": "application/octet-stream",
        TTL: String(TIME_TO_LIVE / SECOND),
        Urgency: message.kind === "message" ? "high" : "normal",
      },
      body: encrypt(plaintext, { version: "aes128gcm", privateKey, dh, authSecret }),
      truncateBody: true,
    });
    if (answer.status !== 404 && answer.status !== 410) return void ensureOk(answer);
    // The browser may have subscribed anew while the request was under way.
    if (this.endpointOf(grantId) !== endpoint) return this.send(target, message);
    this.unsubscribe(grantId);
    log(`${target} gets no more notifications, as its push subscription has ended`);
  }

  /** Returns whether there was room for one more push. */
  private countAgainstLimits(actorId: number | undefined, isPrivate: boolean): boolean {
    const [{ settings }, now] = [this.store, Date.now()];
    // The clock may have been set back.
    const recent = (settings.get("recentPushes") ?? []).filter(
      ({ at }) => Math.abs(now - at) < LIMITS.period,
    );
    const alike = recent.filter((it) => it.isPrivate === isPrivate);
    const theirs = alike.filter((it) => it.actorId === actorId);
    if (alike.length >= LIMITS.inAll || theirs.length >= LIMITS.fromOnePerson) return false;
    settings.set("recentPushes", [...recent, { at: now, actorId, isPrivate }]);
    return true;
  }

  private privateKey(): string {
    const stored = this.store.settings.get("vapidKey");
    if (stored) return stored;
    const key = generateVapidKey();
    this.store.settings.set("vapidKey", key);
    return key;
  }
}
