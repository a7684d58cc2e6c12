import { messageOf } from "../../model/problem";
import { isPermanentFailure } from "../../network/guarded-fetch";
import { SECOND } from "../shared/durations";
import { log, logError } from "../shared/log";
import type { Delivery, Job, JobStore, TargetQueue } from "../store/jobs";
import { backoff } from "./backoff";
import { ConcurrencyLimit } from "./concurrency-limit";

export interface JobHandler {
  /** For how many milliseconds a delivery that fails is tried again. */
  lifetime: number;
  /** Whether `countWaiting` leaves it out, as its failure says nothing of whether posts reach other people. */
  isUncounted?: boolean;
  /** It may be called twice for one delivery, if the service is killed just after the first call. */
  run(delivery: Delivery): Promise<void>;
}

export interface QueueState extends TargetQueue {
  /** Why the last try failed. Absent if it did not, or if there has been none since the start. */
  failure?: string;
}

/** After the database has failed, as on a full disk. */
const RETRY_AFTER_ERROR = 10 * SECOND;

/** A durable queue that knows no protocol. Each target gets one delivery at a time, and holds up no other target. */
export class JobRunner {
  private readonly handlers = new Map<string, JobHandler>();
  private readonly limit = new ConcurrencyLimit();
  /** By target. */
  private readonly working = new Map<string, Promise<void>>();
  private readonly timers = new Map<string, NodeJS.Timeout>();
  private readonly failures = new Map<string, string>();
  /** When a delivery to a web address last succeeded. 0 if none has since the start. */
  lastDelivered = 0;
  private isRunning = false;
  private starting: NodeJS.Timeout | undefined;

  constructor(private readonly store: JobStore) {}

  register(kind: string, handler: JobHandler): void {
    this.handlers.set(kind, handler);
  }

  /** Call this in the transaction of the change that causes the job. The work begins after that has ended. */
  add(job: Job): void {
    this.store.add(job);
    for (const target of job.targets) this.wake(target);
  }

  /** Has what waits for the target `from` go to `to` as well, except the jobs of some subjects. */
  copyDeliveries(from: string, to: string, except?: readonly string[]): void {
    this.store.copyDeliveries(from, to, except);
    this.wake(to);
  }

  cancelTarget(target: string): void {
    this.store.deleteTarget(target);
  }

  cancelSubject(subject: string): void {
    this.store.deleteSubject(subject);
  }

  waitingOfKind(kind: string): Pick<Delivery, "subject" | "target">[] {
    return this.store.waitingOfKind(kind);
  }

  countWaiting(): number {
    const uncounted = [...this.handlers].flatMap(([kind, { isUncounted }]) => (isUncounted ? kind : []));
    return this.store.countDeliveries(uncounted);
  }

  queues(): QueueState[] {
    return this.store.queues().map((queue) => ({ ...queue, failure: this.failures.get(queue.target) }));
  }

  /** Until this is called, jobs are only stored. */
  start(): void {
    this.isRunning = true;
    try {
      this.store.makeAllDue();
      for (const target of this.store.targets()) this.wake(target);
    } catch (error) {
      // As on a full disk, which must not keep the service from starting.
      logError(error);
      this.isRunning = false;
      this.starting = setTimeout(() => this.start(), RETRY_AFTER_ERROR);
    }
  }

  /** Waits for the deliveries under way. The rest stay stored. */
  async stop(): Promise<void> {
    this.isRunning = false;
    clearTimeout(this.starting);
    await Promise.all(this.working.values());
    for (const timer of this.timers.values()) clearTimeout(timer);
  }

  private wake(target: string, delay = 0): void {
    if (!this.isRunning || this.working.has(target)) return;
    clearTimeout(this.timers.get(target));
    const begin = (): void => {
      this.timers.delete(target);
      this.working.set(target, this.work(target));
    };
    this.timers.set(target, setTimeout(begin, delay));
  }

  private async work(target: string): Promise<void> {
    let delay: number | undefined;
    try {
      await this.limit.run(() => this.deliverNext(target));
      const due = this.store.nextFor(target)?.due;
      if (due === undefined) this.failures.delete(target);
      delay = due === undefined ? undefined : Math.max(0, due - performance.now());
    } catch (error) {
      logError(error);
      delay = RETRY_AFTER_ERROR;
    }
    this.working.delete(target);
    if (delay !== undefined) this.wake(target, delay);
  }

  private async deliverNext(target: string): Promise<void> {
    // Looked up only now, since a job may be superseded while it waits for a slot.
    const delivery = this.isRunning ? this.store.nextFor(target) : undefined;
    if (!delivery || delivery.due > performance.now()) return;
    const { kind, createdAt, due } = delivery;
    const handler = this.handlers.get(kind);
    try {
      if (!handler) throw new Error("this release does not know that kind of job");
      await handler.run(delivery);
      this.failures.delete(target);
      if (/^https?:/.test(target)) this.lastDelivered = Date.now();
    } catch (error) {
      this.failures.set(target, messageOf(error));
      const age = Date.now() - createdAt;
      const isOver = isPermanentFailure(error) || age > (handler?.lifetime ?? 0);
      if (isOver || due === 0)
        log(`${kind} for ${target}: ${messageOf(error)}; ${isOver ? "given up" : "to be tried again"}`);
      if (!isOver) return this.store.postpone(delivery, Math.ceil(performance.now() + backoff(age)));
    }
    this.store.finish(delivery);
  }
}
