import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { Repository } from "../git/repository";
import { UserError } from "../model/problem";

function nameOfUser(uid: number): string {
  const { status, stdout } = spawnSync("id", ["-nu", String(uid)], { encoding: "utf8" });
  return status === 0 ? stdout.trim() : `'#${uid}'`;
}

export function throwForeignRepository(directory: string): never {
  const owner = nameOfUser(statSync(directory).uid);
  const trust = `To trust it as you are: git config --global --add safe.directory ${directory}`;
  throw new UserError(
    `the repository ${directory} belongs to ${owner}, and its settings can run commands. Run this as that user: sudo -u ${owner} … ${trust}`,
  );
}

/**
 * Throws if a repository belongs to another user. Git checks ownership only when it discovers a repository, and we pass
 * ours explicitly, so this makes git discover it once. Unlike git it also refuses the owner's sudo, because files owned
 * by root would block the next push.
 */
export async function ensureTrusted(directories: readonly string[]): Promise<void> {
  const user = process.geteuid?.();
  const foreign = directories.find((it) => user !== undefined && statSync(it).uid !== user);
  if (foreign === undefined) return;
  const { status } = await new Repository(foreign, { SUDO_UID: undefined }).attempt([
    "rev-parse",
    "--git-dir",
  ]);
  if (status !== 0) throwForeignRepository(foreign);
}
