import { checkSchedule } from "../../author/statuses/check-schedule";
import { BareBranch } from "../../author/git/bare-branch";
import { counted } from "../../model/count";
import { advice, describeDuration, fault, ok, type Finding } from "../../model/health";
import { parseUrl } from "../../model/parse-url";
import type { JobRunner, QueueState } from "../jobs/job-runner";
import { HOUR } from "../shared/durations";
import type { LiveSite } from "../site/live-site";
import type { Tables } from "../store/store";
import { NOTIFY_JOB } from "./notifying/notifier";

const RESTART = "Read the service's log for the cause, and restart the service.";
/** One or two servers that are down say nothing about this one. */
const MANY_HOSTS = 3;
const NAMED_HOSTS = 3;

function total(queues: readonly QueueState[]): string {
  const count = queues.reduce((sum, it) => sum + it.count, 0);
  return counted(count, "delivery", "deliveries");
}

function hostOf({ target }: QueueState): string {
  return parseUrl(target)?.host || target;
}

/** How the running service is doing, for its owner only: the findings name other servers and paths. */
export class HealthReport {
  private readonly startedAt = Date.now();

  constructor(
    private readonly site: LiveSite,
    private readonly jobs: Pick<JobRunner, "queues" | "lastDelivered">,
    private readonly store: Tables<"pendingChanges">,
    private readonly keys: { warning(): string | undefined },
  ) {}

  async check(now = Date.now()): Promise<Finding[]> {
    const queues = this.jobs.queues();
    const failing = queues.filter(({ failure }) => failure !== undefined);
    const isNotifying = ({ target }: QueueState): boolean => target.startsWith(NOTIFY_JOB);
    return [
      this.publishing(),
      await this.scheduler(now),
      this.queue(queues, now),
      this.deliveries(
        failing.filter((it) => !isNotifying(it)),
        now,
      ),
      this.notifyCommand(failing.find(isNotifying)),
      this.heldDeletions(),
      this.key(),
    ].filter((finding) => finding !== undefined);
  }

  private publishing(): Finding | undefined {
    const { failure } = this.site.hook;
    if (!failure) return undefined;
    const fix = "Mend that. The service tries again every minute.";
    return fault("publishing", `the service's last run of the hook failed: ${failure}`, fix);
  }

  private async scheduler(now: number): Promise<Finding> {
    const branch = new BareBranch(this.site.gitDirectory, this.site.branchName);
    try {
      return await checkSchedule(branch, { startedAt: this.startedAt, fix: RESTART }, now);
    } finally {
      branch.close();
    }
  }

  private queue(queues: readonly QueueState[], now: number): Finding {
    const untried = queues.filter(
      ({ failure, since }) => failure === undefined && Math.max(since, this.startedAt) < now - 6 * HOUR,
    );
    if (!untried[0])
      return ok("queue", queues.length > 0 ? `${total(queues)} in the queue.` : "it is empty.");
    const age = describeDuration(now - untried[0].since);
    return fault("queue", `it is stuck, with ${total(untried)} not tried for up to ${age}.`, RESTART);
  }

  private deliveries(failing: readonly QueueState[], now: number): Finding | undefined {
    const [oldest] = failing;
    if (!oldest) return undefined;
    const hosts = [...new Map(failing.map((it) => [hostOf(it), it.failure]))];
    const named = hosts.slice(0, NAMED_HOSTS).map(([host, failure]) => `${host} (${failure})`);
    const others = hosts.length > NAMED_HOSTS ? ` and ${hosts.length - NAMED_HOSTS} more` : "";
    const message = `${total(failing)} failing for up to ${describeDuration(now - oldest.since)}: ${named.join(", ")}${others}.`;
    // A restart forgets the last success, and leaves only what waits for dead servers. So look only at newer jobs.
    const lastSign = Math.max(this.jobs.lastDelivered, this.startedAt);
    const sinceThen = failing.filter(({ since }) => since >= lastSign && since < now - HOUR);
    if (new Set(sinceThen.map(hostOf)).size < MANY_HOSTS)
      return advice("deliveries", `${message} The service tries again by itself.`);
    const fix = "Check this server's DNS, its firewall for outgoing connections, and its clock.";
    return fault("deliveries", `no other server has been reached lately. ${message}`, fix);
  }

  private notifyCommand(queue: QueueState | undefined): Finding | undefined {
    const fix =
      "Try status.notifyCommand in a shell on the server. If it works there, run status-git setup again, which lets it out of the service's sandbox.";
    return queue && fault("notifications", `your command for them fails: ${queue.failure}.`, fix);
  }

  private heldDeletions(): Finding | undefined {
    const held = this.store.pendingChanges.count(true);
    if (held === 0) return undefined;
    const message = `other servers have not been told of the deletion of ${counted(held)}.`;
    return advice("deletions", message, "If you meant it, run: status-git account send-deletions");
  }

  private key(): Finding | undefined {
    const warning = this.keys.warning();
    return warning ? advice("key", warning.replace(/^warning: /, "")) : undefined;
  }
}
