import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { removeTree } from "./disk";
import { codeOf } from "../model/problem";

const TICKET = /^(.*)-lock-(\d+)-(.+)$/;

/** When a living process started. With its id, that names it even after the id is used again. */
function startOf(pid: number): string | undefined {
  if (!existsSync("/proc/self/stat")) {
    const env = { ...process.env, LC_ALL: "C", TZ: "UTC" };
    const { stdout } = spawnSync("ps", ["-o", "lstart=", "-p", String(pid)], { encoding: "utf8", env });
    // Windows has neither.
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
  return `${name}-lock-${process.pid}-${(ownStart ??= startOf(process.pid))}`;
}

/** A system can hide one user's processes from another, and still refuses to signal them. */
function isHiddenProcess(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return codeOf(error) === "EPERM" && !existsSync(`/proc/${pid}/stat`);
  }
}

/** The ids of the other living processes that hold the lock, or are asking for it. Clears away the tickets of dead ones. */
export function lockHolders(directory: string, name: string): number[] {
  return readdirSync(directory).flatMap((ticket) => {
    const [, itsName, digits, start] = TICKET.exec(ticket) ?? [];
    const pid = Number(digits);
    if (itsName !== name || ticket === ownTicket(name)) return [];
    const started = startOf(pid);
    if (started === undefined ? isHiddenProcess(pid) : started === start) return [pid];
    removeTree(join(directory, ticket));
    return [];
  });
}

/**
 * Each run leaves a ticket, and holds the lock if no other living process has one. Unlike a lock that expires,
 * this frees a dead run's lock at once, and never takes a slow run's. Gives the way to release it, if it was free.
 */
export function tryLock(directory: string, name = "status-git"): (() => void) | undefined {
  const ticket = join(directory, ownTicket(name));
  const release = (): void => removeTree(ticket);
  writeFileSync(ticket, "");
  return lockHolders(directory, name).length === 0 ? release : void release();
}

/** Waits for the lock of `directory`, and gives the way to release it. */
export async function acquireLock(directory: string, onWait?: () => void): Promise<() => void> {
  for (;;) {
    const release = tryLock(directory);
    if (release) return release;
    onWait?.();
    await sleep(10 + Math.random() * 60);
  }
}
