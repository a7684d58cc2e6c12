import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { removeTree } from "./disk";
import { codeOf } from "../model/problem";

const TICKET = /^(.*)-lock-(\d+)-(.+)$/;

/** Returns a running process's start time. Together with the pid, it identifies the process even if pids are reused. */
function processStartTime(pid: number): string | undefined {
  if (!existsSync("/proc/self/stat")) {
    const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
    const { stdout } = spawnSync("ps", ["-o", "lstart=", "-p", String(pid)], { encoding: "utf8", env });
    // Windows has neither /proc nor ps.
    return (stdout as string | null)?.replace(/\W/g, "") || undefined;
  }
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? undefined : fields[19];
  } catch {
    return undefined;
  }
}

let ownStart: string | undefined;

function ownTicket(name: string): string {
  return `${name}-lock-${process.pid}-${(ownStart ??= processStartTime(process.pid))}`;
}

/** Whether the process exists but is hidden from this user. Signalling it then fails with a permission error. */
function isHiddenProcess(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === "EPERM" && !existsSync(`/proc/${pid}/stat`);
  }
}

/** Returns the pids of the other running processes that hold or request the lock. Removes the tickets of dead ones. */
export function lockHolders(directory: string, name: string): number[] {
  return readdirSync(directory).flatMap((ticket) => {
    const [, itsName, digits, start] = TICKET.exec(ticket) ?? [];
    const pid = Number(digits);
    if (itsName !== name || ticket === ownTicket(name)) return [];
    const started = processStartTime(pid);
    if (started === undefined ? isHiddenProcess(pid) : started === start) return [pid];
    removeTree(join(directory, ticket));
    return [];
  });
}

/**
 * Takes the lock if it is free, and returns the function that releases it. Each process writes a ticket file, and holds
 * the lock if no other running process has one. Unlike a lock that expires, this frees a dead process's lock at once,
 * and never steals a slow one's.
 */
export function tryLock(directory: string, name = "status-git"): (() => void) | undefined {
  const ticket = join(directory, ownTicket(name));
  const release = (): void => removeTree(ticket);
  writeFileSync(ticket, "");
  return lockHolders(directory, name).length === 0 ? release : void release();
}

/** Waits for the lock of `directory`, and returns the function that releases it. */
export async function acquireLock(directory: string, onWait?: () => void): Promise<() => void> {
  for (;;) {
    const release = tryLock(directory);
    if (release) return release;
    onWait?.();
    await sleep(10 + Math.random() * 60);
  }
}
