import type { StrangerResponse } from "../../model/response";
import type { StatusNode } from "../../model/vocabulary";
import type { Page } from "../store/announcements";
import type { Job } from "../store/jobs";

/** A status that is on the site, compared with what was last announced of it. */
export interface Publication {
  node: StatusNode;
  /** Whether it is to be announced as a new one. An import is not, nor one from before the service. */
  isNew: boolean;
  /** Whether it is new, or its author has changed what readers see. */
  hasChanged: boolean;
  before: Page | undefined;
  after: Page;
}

export interface Removal {
  identifier: string;
  before: Page | undefined;
}

/** The jobs and the state are stored in one transaction, so that a crash sends nothing twice. */
export interface Plan<State> {
  jobs: Job[];
  /** What the channel wants to remember of the status, as JSON. It gets that back with the next change. */
  state?: State;
  /** Whether a lookup failed that may work later. The channel is then asked again. */
  isIncomplete?: boolean;
}

/** A way to and from other sites. The core calls these, and knows no protocol. */
export interface Channel<State = unknown> {
  /** Its state is stored under this name, which must never change. */
  readonly name: string;
  statusPublished(publication: Publication, state: State | undefined): Promise<Plan<State>> | Plan<State>;
  statusRemoved(removal: Removal, state: State | undefined): Plan<State>;
  /** Called after each change to the live branch. Returns false to be called again in an hour. */
  siteChanged?(): Promise<boolean>;
  /** Why nothing may be announced just now, if so. Changes wait until the branch has changed again. */
  reasonToWait?(): Promise<string | undefined>;
  /** A job that sees whether a published response is still there, if it came by this channel. */
  recheck?(response: StrangerResponse): Job | undefined;
}
