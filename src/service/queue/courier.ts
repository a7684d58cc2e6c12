import { messageOf } from "../../model/problem";
import { isLasting } from "../../network/guarded-fetch";
import { log } from "../shared/log";
import type { Job, Jobs } from "./jobs";
import { Slots } from "./slots";

const [SECOND, HOUR] = [1000, 3_600_000];
const LIFETIME: Record<Job["kind"], number> = {
  activity: 72 * HOUR,
  webmention: 24 * HOUR,
  verification: HOUR / 4,
  recheck: HOUR / 4,
};

/** Waiting as long as it has waited so far doubles the pause each time, with no count to store. */
export function nextTry(since: number, now = Date.now()): number {
  return now + Math.min(Math.max(now - since, 2 * SECOND), 6 * HOUR);
}

interface Progress {
  job: Job;
  /** How many targets it has yet to reach. None once it is superseded. */
  left: number;
}

interface Delivery {
  progress: Progress;
  due: number;
  hasFailed?: boolean;
}

/** What waits for one target, which gets one request at a time. */
interface Lane {
  deliveries: Delivery[];
  isBusy: boolean;
  timer?: NodeJS.Timeout;
}

/** The first that is due, or else the one that will be. None overtakes another of its subject. */
function nextOf({ deliveries }: Lane): Delivery | undefined {
  const subjects = new Set<string>();
  let next: Delivery | undefined;
  for (const delivery of deliveries) {
    const { subject } = delivery.progress.job;
    if (!subjects.has(subject) && delivery.due < (next?.due ?? Infinity)) next = delivery;
    if (next && next.due <= Date.now()) break;
    subjects.add(subject);
  }
  return next;
}

/** Works the queue off. A request that a crash cut short is made again, and its receiver knows it by its id. */
export class Courier {
  private readonly known = new Map<string, Progress | undefined>();
  private readonly lanes = new Map<string, Lane>();
  private readonly slots = new Slots();
  private readonly underWay = new Set<Promise<void>>();
  private isStopped = false;
  private looking: NodeJS.Timeout | undefined;

  constructor(
    private readonly jobs: Jobs,
    private readonly perform: (job: Job, target: string) => Promise<void>,
  ) {}

  waiting(): Job[] {
    return [...this.known.values()].flatMap((progress) => progress?.job ?? []);
  }

  /** Other processes add jobs too. */
  start(): void {
    this.looking = setInterval(() => {
      try {
        this.look();
      } catch (error) {
        log(`error: ${messageOf(error)}`);
      }
    }, SECOND / 4);
  }

  /** Takes up the jobs that are new on disk. */
  look(): void {
    const targets = new Set<string>();
    for (const key of this.jobs.records
      .keys()
      .filter((it) => !this.known.has(it))
      .sort()) {
      try {
        this.known.set(key, undefined);
        const job = this.jobs.records.get(key);
        for (const target of job ? this.takeUp(job) : []) targets.add(target);
      } catch (error) {
        log(`error: ${messageOf(error)}`);
      }
    }
    for (const target of targets) this.advance(target);
  }

  /** What has not been sent by then stays on disk. */
  async stop(): Promise<void> {
    this.isStopped = true;
    clearInterval(this.looking);
    for (const { timer } of this.lanes.values()) clearTimeout(timer);
    await Promise.all(this.underWay);
  }

  private takeUp(job: Job): string[] {
    for (const earlier of job.supersedes ? this.known.values() : [])
      if (earlier?.job.subject === job.subject) this.end(earlier);
    const targets = this.jobs.unfinished(job);
    const progress = { job, left: targets.length };
    this.known.set(job.key, progress);
    if (targets.length === 0) this.end(progress);
    for (const target of targets) {
      const lane = this.lanes.get(target) ?? { deliveries: [], isBusy: false };
      this.lanes.set(target, lane);
      lane.deliveries.push({ progress, due: 0 });
    }
    return targets;
  }

  private end(progress: Progress): void {
    progress.left = 0;
    this.jobs.remove(progress.job);
    this.known.delete(progress.job.key);
  }

  private advance(target: string): void {
    const lane = this.lanes.get(target);
    if (!lane || lane.isBusy || this.isStopped) return;
    clearTimeout(lane.timer);
    lane.deliveries = lane.deliveries.filter(({ progress }) => progress.left > 0);
    const next = nextOf(lane);
    if (!next) return void this.lanes.delete(target);
    if (next.due > Date.now()) {
      lane.timer = setTimeout(() => this.advance(target), next.due - Date.now());
      return;
    }
    lane.isBusy = true;
    const attempt = this.slots
      .use(() => this.attempt(lane, next, target))
      .catch((error: unknown) => log(`error: ${messageOf(error)}`))
      .finally(() => {
        this.underWay.delete(attempt);
        lane.isBusy = false;
        this.advance(target);
      });
    this.underWay.add(attempt);
  }

  private async attempt(lane: Lane, delivery: Delivery, target: string): Promise<void> {
    const { progress } = delivery;
    const { job } = progress;
    if (this.isStopped || progress.left === 0) return;
    try {
      await this.perform(job, target);
    } catch (error) {
      const isOver = isLasting(error) || Date.now() - job.created > LIFETIME[job.kind];
      if (isOver || !delivery.hasFailed)
        log(`${job.kind} for ${target}: ${messageOf(error)}; ${isOver ? "given up" : "to be tried again"}`);
      Object.assign(delivery, { due: nextTry(job.created), hasFailed: true });
      if (!isOver) return;
    }
    lane.deliveries = lane.deliveries.filter((it) => it !== delivery);
    if (progress.left > 1) this.jobs.finish(job, target);
    if (--progress.left === 0) this.end(progress);
  }
}
