export const CHANNEL_NAME = "activitypub";

/** Someone whom a status mentions or answers. */
export interface Addressee {
  /** `@name@host`, in lower case. */
  name: string;
  id: string;
  url: string;
  inbox: string;
}

export interface Audience {
  addressees: Addressee[];
  /** The post elsewhere that the status answers. */
  answered?: { written: string; id: string; author: Addressee };
}

/** What other servers were last sent of a status. This is stored, so its fields must keep their names. */
export interface NoteState {
  /** How often it has come back after a Delete. */
  returns: number;
  /** Absent for a status that was never sent. */
  audience?: Audience;
  /** Those of its addressees, past and present. */
  inboxes: string[];
  /** Whether followers got it without its reply target, which an Update cannot add. */
  isUnthreaded?: boolean;
  /** When its last Update was sent. */
  updated?: string;
  /** Its permalink when it was sent. Other servers know it by an id at that address, even after a change of domain. */
  sentFrom?: string;
}

export const NEVER_SENT: NoteState = { returns: 0, inboxes: [] };
