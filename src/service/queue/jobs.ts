import { randomUUID } from "node:crypto";
import * as z from "zod/mini";
import { Records, type StateFolder } from "../state";

export const Job = z.object({
  /** Send an activity to inboxes; mention a page to its links; see whether a page really mentions us, or a reply is still there. */
  kind: z.literal(["activity", "webmention", "verification", "recheck"]),
  /** The activity; our page; the address of ours that is said to be mentioned. */
  body: z.string(),
  targets: z.array(z.string()),
  /** Jobs with one subject reach each target in order. */
  subject: z.string(),
  /** Whether what is left of the earlier jobs of its subject is dropped. */
  supersedes: z.optional(z.boolean()),
  /** In milliseconds since 1970. */
  created: z.number(),
  /** Keys sort as their jobs were made. */
  key: z.string(),
});

/** Some requests to other servers. */
export type Job = z.infer<typeof Job>;

let made = 0;

export function newJob(fields: Omit<Job, "created" | "key">): Job {
  const created = Date.now();
  const key = `${created}-${String(made++ % 1e6).padStart(6, "0")}-${randomUUID().slice(0, 8)}`;
  return { ...fields, targets: [...new Set(fields.targets)], created, key };
}

/** The queue as it lies on disk. Any process may add to it. Beside each job is the list of its finished targets. */
export class Jobs {
  readonly records: Records<Job>;

  constructor(state: StateFolder) {
    this.records = new Records(state.folder("queue"), Job);
  }

  add(job: Job): void {
    if (job.targets.length > 0) this.records.set(job.key, job);
  }

  unfinished({ key, targets }: Job): string[] {
    const finished = new Set(this.records.folder.read(`${key}.done`)?.toString().split("\n"));
    return targets.filter((target) => !finished.has(JSON.stringify(target)));
  }

  finish({ key }: Job, target: string): void {
    this.records.folder.append(`${key}.done`, JSON.stringify(target));
  }

  remove({ key }: Job): void {
    this.records.delete(key);
    this.records.folder.remove(`${key}.done`);
  }
}
