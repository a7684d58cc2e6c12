import type { JobHandler } from "../../jobs/job-runner";
import { HOUR } from "../../shared/durations";
import type { Notifications } from "../notifying/notifications";
import { pushMessageOf } from "./message";
import type { WebPush } from "./web-push";

/** Reads the notification only now, so that nothing is sent of what has been erased, read or muted meanwhile. */
export function pushHandler(webPush: WebPush, notifications: Notifications): JobHandler {
  return {
    lifetime: HOUR,
    isUncounted: true,
    async run({ body, target }) {
      // Muting someone marks their notifications as read, and blocking erases them.
      const notification = notifications.get(Number(body));
      if (!notification || notification.isRead) return;
      const message = pushMessageOf(notification, notifications.countUnread());
      if (message) await webPush.send(target, message);
    },
  };
}
