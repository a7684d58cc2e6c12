import { UserError } from "../../../model/problem";
import { siteUrlOf } from "../../../model/references";
import { ensureOk, guardedFetch, type NetworkPolicy } from "../../../network/guarded-fetch";
import { LimitReached } from "../../core/errors";
import type { Overflows } from "../../core/overflows";
import type { ResponseIntake } from "../../core/responses/intake";
import type { Rules } from "../../core/responses/rules";
import { sanitizeTime } from "../../core/responses/sanitize";
import type { JobRunner } from "../../jobs/job-runner";
import { MINUTE } from "../../shared/durations";
import type { PublishedSite } from "../../site/published-site";
import { hostOf } from "../../store/actors";
import type { Job } from "../../store/jobs";
import { responseKey } from "../../store/response-keys";
import { readMention } from "./read-source";
import { ASKING_FOR_HTML } from "./send";

export const VERIFICATION_JOB = "verification";
const MAX_UNVERIFIED = { fromOneHost: 20, inAll: 200 };

export function verificationJob(source: string, target: string): Job {
  return {
    kind: VERIFICATION_JOB,
    subject: `${source} ${target}`,
    supersedes: true,
    body: target,
    targets: [source],
  };
}

/** A mention is queued when it is sent to us, and becomes a response once its page is seen to link here. */
export class MentionReceiver {
  constructor(
    private readonly siteUrls: readonly string[],
    private readonly published: PublishedSite,
    private readonly network: NetworkPolicy,
    private readonly jobs: JobRunner,
    private readonly rules: Rules,
    private readonly intake: ResponseIntake,
    private readonly overflows: Overflows,
  ) {}

  async accept(source: string, target: string): Promise<void> {
    if (siteUrlOf(this.siteUrls, `${source}/`)) throw new UserError("source must be a page of another site.");
    if ((await this.identifierAt(target)) === undefined)
      throw new UserError("target is no status of this site.");
    const job = verificationJob(source, target);
    const others = this.jobs.waitingOfKind(VERIFICATION_JOB).filter(({ subject }) => subject !== job.subject);
    const ofHost = others.filter((other) => hostOf(other.target) === hostOf(source));
    if (others.length >= MAX_UNVERIFIED.inAll || ofHost.length >= MAX_UNVERIFIED.fromOneHost) {
      this.overflows.record("reply");
      throw new LimitReached("too many mentions wait to be checked.", MINUTE);
    }
    if (!this.rules.blocks({ account: source })) this.jobs.add(job);
  }

  async verify(source: string, target: string): Promise<void> {
    const { intake, network } = this;
    const status = await this.identifierAt(target);
    if (status === undefined) return;
    const key = responseKey(source, status);
    const page = await guardedFetch(network, source, ASKING_FOR_HTML).catch((error: unknown) => {
      intake.noteReachability(key, false);
      throw error;
    });
    intake.noteReachability(key, page.status < 500);
    // A page that now asks for a password is as good as gone.
    const mention = [401, 404, 410].includes(page.status)
      ? undefined
      : await readMention(ensureOk(page), target, (address) =>
          guardedFetch(network, address, ASKING_FOR_HTML),
        );
    // A block also covers a bridge's copies of what is written there.
    if (!mention || this.rules.blocks({ account: mention.url })) return intake.withdraw([key]);
    const published = sanitizeTime(mention.published);
    intake.receive(key, { ...mention, published, via: "webmention", status, source, target, isPublic: true });
  }

  /** The IRI of the status at `target`. It is empty for the home page, and absent for any other address. */
  private async identifierAt(target: string): Promise<string | undefined> {
    if (this.siteUrls.includes(target.replace(/\/?(?:[?#].*)?$/s, ""))) return "";
    return siteUrlOf(this.siteUrls, target)
      ? (await this.published.statusNamed(target))?.identifier
      : undefined;
  }
}
