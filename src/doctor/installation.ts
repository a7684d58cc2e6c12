// Finds what is installed for a repository on this machine. It changes nothing.
import { spawnSync } from "node:child_process";
import { accessSync, constants, existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { buildIdOf } from "../files/build-id";
import { lockHolders } from "../files/lock";
import type { Health } from "../model/health";
import { SERVICE_ROUTES } from "../model/service-routes";
import { shellWord } from "../model/shell";
import type { Location } from "../settings/locate";
import { systemPath, unitName } from "../settings/system-paths";
import { get, jsonOf } from "./request";

export const PROGRAMS = {
  hook: "status-git.cjs",
  service: "status-git-service.cjs",
  doctor: "status-git-doctor.cjs",
} as const;

export function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return undefined;
  }
}

export function mayAccess(path: string, mode: "X_OK" | "W_OK"): boolean {
  try {
    accessSync(path, constants[mode]);
    return true;
  } catch {
    return false;
  }
}

/** Whether this user may write into the directory, or make it. */
export function isCreatable(path: string): boolean {
  return existsSync(path) ? mayAccess(path, "W_OK") && mayAccess(path, "X_OK") : isCreatable(dirname(path));
}

/** The standard output of a command, or undefined if it fails. */
export function outputOf(program: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync(program, args, { encoding: "utf8", timeout: 60_000 });
  return status === 0 ? stdout.trim() : undefined;
}

export async function hooksDirectory({ repository, gitDirectory }: Location): Promise<string> {
  return resolve(gitDirectory, await repository.run(["rev-parse", "--git-path", "hooks"]));
}

export function installedBuild(program: string): string | undefined {
  return existsSync(program) ? buildIdOf(readFileSync(program)) : undefined;
}

export function servicePid(gitDirectory: string): number | undefined {
  return lockHolders(gitDirectory, "status-git-service")[0];
}

/** Has the installed service carry out an owner's command, and returns its output. */
export function askInstalledService(hooks: string, gitDirectory: string, word: string): string | undefined {
  return outputOf(process.execPath, join(hooks, PROGRAMS.service), "--git-directory", gitDirectory, word);
}

export function healthIn(body: Buffer): Health | undefined {
  const health = jsonOf<Partial<Health>>(body);
  return typeof health?.status === "string" && typeof health.version === "string"
    ? (health as Health)
    : undefined;
}

export async function healthOnLoopback(port: number): Promise<Health | undefined> {
  const answer = await get(`http://127.0.0.1:${port}${SERVICE_ROUTES.health}`);
  return "body" in answer ? healthIn(answer.body) : undefined;
}

/** Whether the unit that `install` writes has been enabled with `systemctl --user`. */
export function hasUserUnit(port: number): boolean {
  return existsSync(
    join(process.env.XDG_CONFIG_HOME || join(homedir(), ".config"), "systemd/user", unitName(port)),
  );
}

/** Sentences that tell how to restart the service, or to start it, in the way in which it is run here. */
export function howToRestart(hooks: string, gitDirectory: string, port: number): string {
  const unit = unitName(port);
  const sudo = process.geteuid?.() === 0 ? "" : "sudo ";
  if (existsSync(systemPath(`/etc/systemd/system/${unit}`)))
    return `On the server, run: ${sudo}systemctl restart ${unit}\nIts log: ${sudo}journalctl -u ${unit}`;
  if (hasUserUnit(port))
    return `On the server, run: systemctl --user restart ${unit}\nIts log: journalctl --user -u ${unit}`;
  const command = [process.execPath, join(hooks, PROGRAMS.service), "--git-directory", gitDirectory];
  const pid = servicePid(gitDirectory);
  const stop = pid === undefined ? "" : `stop process ${pid} and `;
  return `Run status-git setup, which gives it a systemd unit. Without systemd, ${stop}start it on the server with: ${command.map(shellWord).join(" ")}`;
}
