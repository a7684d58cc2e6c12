/** Why the service has refused something. The owner's app has a translation for each. */
export type RefusalReason =
  | "alreadyPublished"
  | "badAddress"
  | "badTopic"
  | "blocked"
  | "empty"
  | "gone"
  | "mayAnswerPrivate"
  | "noHandle"
  | "noRecipient"
  | "notFound"
  | "notPublished"
  | "pollClosed"
  | "readOnly"
  | "tooLarge";

/** The body of an answer that is an error. */
export interface RefusalJson {
  error?: string;
  /** In English. */
  error_description?: string;
  reason?: RefusalReason;
  subject?: string;
  url?: string;
  revision?: string;
}
