// What a browser gives the service for Web Push, and what its service worker is sent.

/** As `PushSubscription.toJSON()` gives it. The keys are in base64url. */
export interface PushSubscriptionData {
  endpoint: string;
  keys: { p256dh: string; auth: string };
}

/** The payload of a push, as JSON. */
export interface PushMessage {
  kind: "reply" | "mention" | "message";
  /** The id of the notification. It is the same if a push arrives twice. */
  id: string;
  /** The writer's handle. */
  from: string;
  /** One shortened line of plain text, or the content warning if there is one. It may be empty. */
  text: string;
  /** How many notifications are unread, with the likes of a post as one, and its boosts too. */
  unread: number;
}
