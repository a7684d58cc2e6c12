import type { JobRunner } from "../../jobs/job-runner";
import type { NewNotification } from "../../store/notifications";
import type { Tables } from "../../store/store";
import type { WebPush } from "../push/web-push";
import type { Rules } from "../responses/rules";

export const NOTIFY_JOB = "notify";

/** Records what the owner should hear of. Call it in the transaction of what has happened. */
export class Notifier {
  constructor(
    private readonly store: Tables<"notifications" | "actors">,
    private readonly rules: Rules,
    /** Given if the owner has a command to run on each notification. */
    private readonly jobs?: Pick<JobRunner, "add">,
    private readonly webPush?: Pick<WebPush, "queue">,
  ) {}

  /** Does nothing for a key that has been notified already, or for someone who is muted. */
  notify(notification: NewNotification): void {
    const { actorId, kind } = notification;
    const person = actorId === undefined ? undefined : this.store.actors.withId(actorId);
    const isMuted = person !== undefined && this.rules.mutes(person);
    // A private message is found by its notification, which shows once the mute has ended.
    if (isMuted && notification.kind !== "message") return;
    const id = this.store.notifications.add(notification);
    if (isMuted) return this.store.notifications.markReadByActor(person.id);
    if (id === undefined) return;
    this.webPush?.queue({ id, kind, actorId });
    // The job names it and holds no words, so nothing is sent of what is erased meanwhile.
    this.jobs?.add({
      kind: NOTIFY_JOB,
      subject: `notification ${id}`,
      body: String(id),
      // Each target has its own queue, so no number of likes holds up a reply.
      targets: [kind === "like" || kind === "boost" ? `${NOTIFY_JOB} of reactions` : NOTIFY_JOB],
    });
  }

  /** Tells the owner of something that the service has noticed. */
  notice(key: string, text: string, about?: string): void {
    this.notify({ key: `notice ${key}`, kind: "notice", text, about });
  }

  /** For a trouble that has passed. */
  withdrawNotice(key: string): void {
    this.withdraw(`notice ${key}`);
  }

  withdraw(key: string): void {
    this.store.notifications.delete(key);
  }
}
