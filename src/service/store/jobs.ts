import type { Database } from "./database";

/** Something to be done once for each of some targets, such as sending an activity to inboxes. */
export interface Job {
  /** Names the handler that does it. */
  kind: string;
  /** Jobs with one subject reach each target in order. */
  subject: string;
  body: string;
  targets: readonly string[];
  /** Whether what is left of the earlier jobs of its subject is dropped. */
  supersedes?: boolean;
}

/** A job, for one of its targets. */
export interface Delivery extends Pick<Job, "kind" | "subject" | "body"> {
  jobId: number;
  target: string;
  createdAt: number;
  /** When to try again, on the running process's own clock. 0 if it has not failed since that started. */
  due: number;
}

/** What waits for one target. */
export interface TargetQueue {
  target: string;
  count: number;
  /** When the oldest of its jobs was made. */
  since: number;
}

export class JobStore {
  constructor(private readonly database: Database) {}

  add({ kind, subject, body, targets, supersedes }: Job, createdAt = Date.now()): void {
    const { database } = this;
    database.transaction(() => {
      if (supersedes) this.deleteSubject(subject);
      if (targets.length === 0) return;
      const sql = "INSERT INTO jobs VALUES (NULL, ?, ?, ?, ?) RETURNING id";
      const id = database.value<number>(sql, kind, subject, body, createdAt);
      for (const target of targets)
        database.run("INSERT OR IGNORE INTO deliveries (job_id, target) VALUES (?, ?)", id, target);
    });
  }

  /** The one that is due first, of those that no earlier job of the same subject holds up. */
  nextFor(target: string): Delivery | undefined {
    return this.database.get(
      `SELECT job_id AS jobId, target, due, kind, subject, body, created_at AS createdAt
       FROM deliveries JOIN jobs ON jobs.id = job_id
       WHERE target = ?1 AND NOT EXISTS (
         SELECT 1 FROM jobs AS earlier CROSS JOIN deliveries AS waiting ON waiting.job_id = earlier.id
         WHERE earlier.subject = jobs.subject AND earlier.id < jobs.id AND waiting.target = ?1)
       ORDER BY due, job_id LIMIT 1`,
      target,
    );
  }

  finish({ jobId, target }: Pick<Delivery, "jobId" | "target">): void {
    this.database.transaction(() => {
      this.database.run("DELETE FROM deliveries WHERE job_id = ? AND target = ?", jobId, target);
      const sql =
        "DELETE FROM jobs WHERE id = ?1 AND NOT EXISTS (SELECT 1 FROM deliveries WHERE job_id = ?1)";
      this.database.run(sql, jobId);
    });
  }

  postpone({ jobId, target }: Delivery, due: number): void {
    this.database.run("UPDATE deliveries SET due = ? WHERE job_id = ? AND target = ?", due, jobId, target);
  }

  makeAllDue(): void {
    this.database.run("UPDATE deliveries SET due = 0 WHERE due > 0");
  }

  /** Has what waits for `from` go to `to` as well, except the jobs of some subjects. */
  copyDeliveries(from: string, to: string, except: readonly string[] = []): void {
    const sql = `INSERT OR IGNORE INTO deliveries (job_id, target)
      SELECT job_id, ? FROM deliveries JOIN jobs ON jobs.id = job_id
      WHERE target = ? AND subject NOT IN (SELECT value FROM json_each(?))`;
    this.database.run(sql, to, from, JSON.stringify(except));
  }

  deleteSubject(subject: string): void {
    this.database.run("DELETE FROM jobs WHERE subject = ?", subject);
  }

  deleteTarget(target: string): void {
    for (const jobId of this.database.column<number>(
      "SELECT job_id FROM deliveries WHERE target = ?",
      target,
    ))
      this.finish({ jobId, target });
  }

  targets(): string[] {
    return this.database.column("SELECT DISTINCT target FROM deliveries");
  }

  waitingOfKind(kind: string): Pick<Delivery, "subject" | "target">[] {
    return this.database.all(
      "SELECT subject, target FROM jobs JOIN deliveries ON job_id = id WHERE kind = ?",
      kind,
    );
  }

  /** The target that has waited longest comes first. */
  queues(): TargetQueue[] {
    return this.database.all(
      `SELECT target, count(*) AS count, min(created_at) AS since
       FROM deliveries JOIN jobs ON jobs.id = job_id GROUP BY target ORDER BY since`,
    );
  }

  countDeliveries(exceptKinds: readonly string[]): number {
    const sql = `SELECT count(*) FROM deliveries
      WHERE job_id NOT IN (SELECT id FROM jobs WHERE kind IN (SELECT value FROM json_each(?)))`;
    return this.database.value<number>(sql, JSON.stringify(exceptKinds)) ?? 0;
  }
}
