import { spawn } from "node:child_process";
import { once } from "node:events";
import { unboundEnvironment } from "../../../git/repository";
import type { JobHandler } from "../../jobs/job-runner";
import { HOUR, SECOND } from "../../shared/durations";
import type { StatusIndex } from "../../site/status-index";
import { notificationLines } from "./notification-text";
import type { Notifications } from "./notifications";

const TIMEOUT = 30 * SECOND;

/** Runs the owner's shell command with a notification's text on standard input, which no shell ever parses. */
export function notifyCommandHandler(
  command: string | undefined,
  notifications: Notifications,
  index: Pick<StatusIndex, "update">,
): JobHandler {
  return {
    lifetime: HOUR,
    async run({ body }) {
      // A notice can be about a status that is too new to be in the index.
      await index.update();
      const notification = notifications.get(Number(body));
      if (!command || !notification) return;
      const env = { ...unboundEnvironment(), STATUS_GIT_NOTIFICATION: notification.kind };
      // Its output could repeat private words, so none of it reaches the log.
      const child = spawn(command, { shell: true, env, detached: true, stdio: ["pipe", "ignore", "ignore"] });
      const timer = setTimeout(() => child.pid && process.kill(-child.pid, "SIGKILL"), TIMEOUT);
      child.stdin.on("error", () => undefined).end(`${notificationLines(notification).join("\n")}\n`);
      const [status] = (await once(child, "exit").finally(() => clearTimeout(timer))) as [number | null];
      if (status !== 0)
        throw new Error(`the command ${status === null ? "took too long" : `ended with ${status}`}`);
    },
  };
}
