import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { outputOf, readIfThere } from "../doctor/installation";
import { systemPath } from "../settings/system-paths";
import { jsonOf } from "../doctor/request";
import { siteFileName } from "./web-server-files";

export interface Caddy {
  program: string;
  /** Absent unless systemd has a unit for it. */
  unit?: { isActive: boolean };
  /** Absent if that is root, or not known. */
  user?: string;
  /** The owner's main Caddyfile. */
  config: { path: string; text?: string };
  /** The file for this site, beside that. */
  siteFile: { path: string; text?: string };
  /** Each `host:port` that the configuration serves. */
  addresses: string[];
  /** Why setup cannot configure it, if so. */
  obstacle?: string;
  /** The directories above the public one that its user may not enter. */
  closed: string[];
}

interface Adapted {
  apps?: {
    http?: { servers?: Record<string, { listen?: string[]; routes?: { match?: { host?: string[] }[] }[] }> };
  };
}

function addressesIn(program: string, config: string): string[] {
  const json = jsonOf<Adapted>(
    outputOf(program, "adapt", "--adapter", "caddyfile", "--config", config) ?? "",
  );
  return Object.values(json?.apps?.http?.servers ?? {}).flatMap(({ listen = [], routes = [] }) =>
    routes
      .flatMap(({ match = [] }) => match.flatMap(({ host = [] }) => host))
      .flatMap((host) => listen.map((address) => `${host}:${address.split(":").at(-1)}`)),
  );
}

function withAncestors(path: string): string[] {
  return path === dirname(path) ? [path] : [...withAncestors(dirname(path)), path];
}

/** Judges by the mode alone. The hook itself keeps the public directory readable by all. */
export function directoriesClosedTo(user: string, publicDirectory: string): string[] {
  const [uid, groups] = ["-u", "-G"].map((flag) => outputOf("id", flag, user)?.split(" ").map(Number));
  if (!uid || !groups) return [];
  const present = withAncestors(publicDirectory).filter(existsSync);
  const real = withAncestors(realpathSync(present.at(-1) ?? "/"));
  const own = existsSync(publicDirectory) ? [publicDirectory, real.at(-1)] : [];
  return [...new Set([...present, ...real])].filter((directory) => {
    const stats = statSync(directory);
    const bit = uid.includes(stats.uid) ? 0o100 : groups.includes(stats.gid) ? 0o010 : 0o001;
    return !own.includes(directory) && (stats.mode & bit) === 0;
  });
}

function unitProperties(): Partial<Record<string, string>> {
  const shown = outputOf(
    "systemctl",
    "show",
    "caddy.service",
    "--property=LoadState,ActiveState,User,ExecStart",
  );
  return Object.fromEntries(
    [...(shown ?? "").matchAll(/^(\w+)=(.*)$/gm)].map(([, name = "", value]) => [name, value]),
  );
}

interface Request {
  program: string;
  hasSystemd: boolean;
  repository: string;
  publicDirectory?: string;
  caddyfile?: string;
}

export function surveyCaddy({ program, hasSystemd, repository, publicDirectory, caddyfile }: Request): Caddy {
  const { LoadState, ActiveState, User, ExecStart = "" } = hasSystemd ? unitProperties() : {};
  const unit = LoadState === "loaded" ? { isActive: ActiveState === "active" } : undefined;
  const path = caddyfile ?? /--config[ =](\/\S+)/.exec(ExecStart)?.[1] ?? systemPath("/etc/caddy/Caddyfile");
  const [text, sitePath] = [readIfThere(path), join(dirname(path), `${siteFileName(repository)}.caddyfile`)];
  const user = User && User !== "root" ? User : undefined;
  const [, major, minor] = /^v?(\d+)\.(\d+)/.exec(outputOf(program, "version") ?? "") ?? [];
  const obstacles = [
    Number(major) * 100 + Number(minor) < 206 &&
      `Caddy is version ${major}.${minor}, and the site needs 2.6 or later`,
    (ExecStart.includes("--resume") || path.endsWith(".json")) &&
      "Caddy is not configured by a Caddyfile here",
    text === undefined && `${path} is missing or unreadable (--caddyfile names another)`,
  ];
  return {
    program,
    unit,
    user,
    config: { path, text },
    siteFile: { path: sitePath, text: readIfThere(sitePath) },
    addresses: text === undefined ? [] : addressesIn(program, path),
    obstacle: obstacles.find((it) => it !== false),
    closed: user && publicDirectory ? directoriesClosedTo(user, publicDirectory) : [],
  };
}
