import { MAX_SHOWN_ATTACHMENTS, TOO_MANY_ATTACHMENTS } from "../../../model/account";
import type { Problem } from "../../../model/problem";
import type { StrangerResponse } from "../../../model/response";
import { parseSiteJson, SITE_JSON } from "../../../model/site-json";
import { utcDateTime } from "../../../model/time";
import type { Channel, Plan, Publication, Removal } from "../../core/channel";
import type { Notifier } from "../../core/notifying/notifier";
import type { LiveSite } from "../../site/live-site";
import type { PublishedSite } from "../../site/published-site";
import type { Job } from "../../store/jobs";
import type { Tables } from "../../store/store";
import type { AudienceFinder } from "./audience";
import { activityJob } from "./delivery";
import type { Ids } from "./ids";
import { CHANNEL_NAME, NEVER_SENT, type Audience, type NoteState } from "./note-state";
import type { Notes } from "./notes";
import type { Profile } from "./profile";

export const RECHECK_JOB = "recheck";

function idsOf(audience: Audience | undefined): string {
  return String([audience?.answered?.id, audience?.addressees.map(({ id }) => id)]);
}

/** What followers and addressees are sent. Without a handle, nothing is. */
export class ActivityPubChannel implements Channel<NoteState> {
  readonly name = CHANNEL_NAME;

  constructor(
    private readonly ids: Ids,
    private readonly site: LiveSite,
    private readonly published: PublishedSite,
    private readonly store: Tables<"followers" | "spread">,
    private readonly notes: Notes,
    private readonly audiences: AudienceFinder,
    private readonly profile: Profile,
    private readonly notifier: Notifier,
  ) {}

  async statusPublished(
    { node, isNew, hasChanged }: Publication,
    stored = NEVER_SENT,
  ): Promise<Plan<NoteState>> {
    const was = { ...stored, sentFrom: this.notes.sentFrom(node.identifier) };
    if (!this.published.account()) return { jobs: [], state: was };
    const { identifier, attachment = [] } = node;
    const holders = this.store.spread.holders(identifier);
    // One that was posted before there was a handle has no audience. Only servers that have fetched it hear of an edit.
    if (!isNew && !was.audience) {
      // They may have fetched it from any of the site's addresses.
      const updates = await Promise.all(
        hasChanged ? this.ids.all.map((ids) => this.notes.update(node, was, ids)) : [],
      );
      return { jobs: updates.map((it) => activityJob(it, identifier, holders)), state: was };
    }
    if (attachment.length > MAX_SHOWN_ATTACHMENTS)
      this.notifier.notice(`attachments ${identifier}`, TOO_MANY_ATTACHMENTS, identifier);
    const { audience, isIncomplete } = await this.audiences.find(node, was.audience);
    if (!hasChanged && idsOf(was.audience) === idsOf(audience)) return { jobs: [], state: was, isIncomplete };
    const state: NoteState = {
      returns: was.returns,
      audience,
      inboxes: [...new Set([...was.inboxes, ...audience.addressees.map(({ inbox }) => inbox)])],
      isUnthreaded: isNew ? isIncomplete && !audience.answered : was.isUnthreaded,
      updated: isNew ? undefined : utcDateTime(Date.now()),
      sentFrom: isNew ? node["@id"] : was.sentFrom,
    };
    const ids = this.ids.of(state.sentFrom);
    const followers = this.store.followers.inboxes();
    const informed = new Set(isNew ? [] : [...followers, ...was.inboxes, ...holders]);
    const newcomers = [...followers, ...state.inboxes].filter((inbox) => !informed.has(inbox));
    const jobs = [
      activityJob(await this.notes.creation(node, state, ids), node.identifier, newcomers),
      activityJob(await this.notes.update(node, state, ids), node.identifier, [...informed]),
    ];
    return { jobs, state, isIncomplete };
  }

  /** Also for a status that was never sent, as any server may have fetched it. */
  statusRemoved({ identifier }: Removal, was = NEVER_SENT): Plan<NoteState> {
    const hasAccount = this.published.account() !== undefined;
    const inboxes = hasAccount
      ? [...this.store.followers.inboxes(), ...was.inboxes, ...this.store.spread.holders(identifier)]
      : [];
    // One that is older than a change of domain may have been fetched from either address.
    const isRecent = was.audience && this.ids.of(this.notes.sentFrom(identifier)) === this.ids;
    // The first supersedes what still waits, since the status's words must not arrive anywhere after this.
    const jobs = (isRecent ? [this.ids] : this.ids.all).map((ids, index) =>
      activityJob(this.notes.deletion(identifier, was, ids), identifier, inboxes, index === 0),
    );
    return {
      jobs,
      state: { returns: was.returns + (hasAccount || was.audience ? 1 : 0), inboxes: [] },
    };
  }

  async siteChanged(): Promise<boolean> {
    const account = this.published.account();
    return account ? this.profile.announce(account) : true;
  }

  /** A typo must not pass for the owner's wish to be followed no more. */
  async reasonToWait(): Promise<string | undefined> {
    if (this.published.account() || !this.profile.hasExisted()) return undefined;
    const [bytes, problems] = [await this.site.read((branch) => branch.readFile(SITE_JSON)), [] as Problem[]];
    const isFault = !bytes || parseSiteJson(bytes, problems).handle !== undefined || problems.length > 0;
    return isFault
      ? "site.json has lost its handle by a fault, so nothing is sent until that is mended"
      : undefined;
  }

  /** A like or a boost cannot be fetched. */
  recheck({ via, kind, source }: StrangerResponse): Job | undefined {
    if (via !== "activitypub" || kind !== "reply") return undefined;
    return { kind: RECHECK_JOB, subject: source, supersedes: true, body: "", targets: [source] };
  }
}
