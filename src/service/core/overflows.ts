import { formatNumber } from "../../model/count";
import { utcDateTime } from "../../model/time";
import { DAY, SECOND } from "../shared/durations";
import { log, logError } from "../shared/log";
import type { Category } from "../store/response-keys";
import type { Overflow, SettingStore } from "../store/settings";

export type OverflowKind = Category | "other";

const NAMES: Record<OverflowKind, string> = {
  reaction: "likes and boosts",
  reply: "replies and mentions",
  message: "private messages",
  other: "follows and other activities",
};
const SHOWN_FOR = 7 * DAY;
/** A flood must not cost a write and a line of the log for each request that it has refused. */
const SAVE_EVERY = 5 * SECOND;

/** Counts what was refused because of a limit, so that the owner can be told. */
export class Overflows {
  private readonly unsaved = new Map<OverflowKind, number>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly settings: SettingStore) {}

  record(kind: OverflowKind): void {
    this.unsaved.set(kind, (this.unsaved.get(kind) ?? 0) + 1);
    if (this.timer) return;
    this.timer = setTimeout(() => ((this.timer = undefined), this.save()), SAVE_EVERY).unref();
    this.save();
  }

  /** Since the last week without any. */
  recent(): Map<OverflowKind, Overflow> {
    const stored = Object.entries(this.settings.get("overflows") ?? {}) as [OverflowKind, Overflow][];
    const recent = new Map(stored.filter(([, { lastAt }]) => lastAt > Date.now() - SHOWN_FOR));
    for (const [kind, count] of this.unsaved)
      recent.set(kind, { count: count + (recent.get(kind)?.count ?? 0), lastAt: Date.now() });
    return recent;
  }

  warnings(): string[] {
    return [...this.recent()].map(
      ([kind, { count, lastAt }]) =>
        `warning: ${NAMES[kind]} were refused ${count === 1 ? "once" : `${formatNumber(count)} times`}, last at ${utcDateTime(lastAt)}, ` +
        "as too many wait for you or came at once. Their senders were asked to try again later. Approve or reject those that wait.",
    );
  }

  save(): void {
    if (this.unsaved.size === 0) return;
    try {
      this.settings.set("overflows", Object.fromEntries(this.recent()));
      this.unsaved.clear();
      this.warnings().forEach(log);
    } catch (error) {
      logError(error);
    }
  }
}
