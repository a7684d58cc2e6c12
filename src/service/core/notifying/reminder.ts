import { join } from "node:path";
import { removeTree, replaceFile } from "../../../files/disk";
import { REMINDER_FILE } from "../../../model/account";
import { counted } from "../../../model/count";
import { SECOND } from "../../shared/durations";
import { logError } from "../../shared/log";
import { pause } from "../../shared/pause";
import type { Tables } from "../../store/store";

/** The line that says what waits for the owner. It is kept in a file, so that a push can print it without asking us. */
export class Reminder {
  private saved: string | undefined;

  constructor(
    private readonly gitDirectory: string,
    private readonly fileMode: number,
    private readonly store: Tables<
      "responses" | "notifications" | "followRequests" | "deletedStatuses" | "changeCount"
    >,
  ) {}

  /** Empty if nothing waits. Only responses that could be published count. */
  line(): string {
    const { responses, notifications, followRequests, deletedStatuses } = this.store;
    const waiting =
      responses.countWaiting("reply") +
      responses.countWaiting("reaction") -
      responses.countWaitingAbout(["", ...deletedStatuses.deletedBefore()]);
    const parts: [count: number, one: string, many: string][] = [
      [waiting, "response waits", "responses wait"],
      [followRequests.count(), "follow request waits", "follow requests wait"],
      [notifications.countUnreadGroups(), "notification is unread", "notifications are unread"],
    ];
    const phrases = parts.filter(([count]) => count > 0).map((part) => counted(...part));
    return phrases.length > 0 ? `${phrases.join("; ")}.` : "";
  }

  /** Brings the file up to date, and returns the line. A failure is only logged, as nothing depends on the file. */
  save(): string {
    const path = join(this.gitDirectory, REMINDER_FILE);
    try {
      const line = this.line();
      if (line === this.saved) return line;
      if (line) replaceFile(path, [`${line}\n`], { mode: this.fileMode });
      else removeTree(path);
      return (this.saved = line);
    } catch (error) {
      logError(error);
      return "";
    }
  }

  async keepSaved(signal: AbortSignal): Promise<void> {
    for (let seen = -1; !signal.aborted; await pause(SECOND / 2, signal))
      if (seen !== (seen = this.store.changeCount())) this.save();
  }
}
