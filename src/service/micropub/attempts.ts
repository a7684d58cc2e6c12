// An app that gets no answer sends its post again. So each attempt is noted before its commit, and the next
// one with the same key looks for that status first.
import { randomUUID } from "node:crypto";
import * as z from "zod/mini";
import { Records, type StateFolder } from "../state";

const Attempt = z.object({ uuid: z.string() });
const KEPT_DAYS = 30;

export class Attempts {
  private readonly records: Records<z.infer<typeof Attempt>>;

  constructor(state: StateFolder) {
    this.records = new Records(state.folder("attempts"), Attempt);
  }

  /** The UUID that an earlier attempt gave its status. */
  earlier(key: string): string | undefined {
    return this.records.get(key)?.uuid;
  }

  begin(key: string): string {
    const uuid = randomUUID();
    this.records.set(key, { uuid });
    return uuid;
  }

  forget(key: string): void {
    this.records.delete(key);
  }

  tidy(): void {
    this.records.folder.removeOlderThan(KEPT_DAYS * 86_400_000);
  }
}
