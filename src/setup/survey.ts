// What setup needs to know of the server. This runs there, and changes nothing.
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { createServer } from "node:net";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { BareBranch } from "../author/git/bare-branch";
import { samplesOf, type Expected } from "../doctor/inside";
import {
  askInstalledService,
  hasUserUnit,
  healthOnLoopback,
  hooksDirectory,
  isCreatable,
  mayAccess,
  outputOf,
  PROGRAMS,
  readIfThere,
  servicePid,
} from "../doctor/installation";
import { systemPath, unitName } from "../settings/system-paths";
import { isTrue } from "../git/config";
import { UserError } from "../model/problem";
import { locateRepository, type Location } from "../settings/locate";
import { DEFAULT_BRANCH, liveBranchOf, readSettings, type Settings } from "../settings/settings";
import { surveyCaddy, type Caddy } from "./survey-caddy";

/** What the owner has asked for. Paths may be relative to the home directory. */
export interface SurveyRequest {
  url?: string;
  publicDirectory?: string;
  caddyfile?: string;
  port?: number;
  /** Set if setup may take no step as root. */
  withoutRoot?: boolean;
  /** Whether there is a terminal, on which sudo can ask for a password. */
  canPrompt: boolean;
}

export interface ExistingSite {
  settings: Settings;
  samples: Expected["samples"];
  hasBranch: boolean;
  handle?: string;
  /** Whether the owner has turned the service off, and not just never on. */
  isServiceOff: boolean;
  /** Absent if there is a database that cannot be asked. */
  followers?: number;
  hasBrowser: boolean;
  hasUserUnit: boolean;
  pid?: number;
  runningBuild?: string;
}

export interface Survey {
  user: string;
  group: string;
  /** How steps are taken as root. */
  root: "self" | "sudo" | "none";
  isRoot: boolean;
  path: string;
  node: string;
  repository: string;
  hooks: string;
  branch: string;
  site?: ExistingSite;
  url?: string;
  /** Absent while the address is not known. */
  publicDirectory?: { path: string; exists: boolean; isWritable: boolean; isEmpty: boolean };
  /** The port that the service has, or would get. */
  port: number;
  isPortFree: boolean;
  /** Absent without systemd. `units` holds ours, and those of other sites, by name. */
  systemd?: { directory: string; units: Partial<Record<string, string>> };
  caddy?: Caddy;
  hasNginx: boolean;
  hasSetfacl: boolean;
}

const FIRST_PORT = 8700;

function findProgram(name: string): string | undefined {
  const usual = ["/usr/local/bin", "/usr/sbin"].map(systemPath);
  return [...(process.env.PATH ?? "").split(delimiter), ...usual]
    .map((directory) => resolve(directory, name))
    .find((path) => mayAccess(path, "X_OK"));
}

function absolute(path: string): string {
  return resolve(path.startsWith("~/") ? join(homedir(), path.slice(2)) : path);
}

async function isFree(port: number): Promise<boolean> {
  const server = createServer().listen(port, "127.0.0.1");
  return once(server, "listening").then(
    () => once(server.close(), "close").then(() => true),
    () => false,
  );
}

async function firstFreePort(units: object): Promise<number> {
  let port = FIRST_PORT;
  while (unitName(port) in units || !(await isFree(port))) port++;
  return port;
}

function surveySystemd(): Survey["systemd"] {
  // The test that systemd's own sd_booted makes.
  if (!existsSync(systemPath("/run/systemd/system")) || !findProgram("systemctl")) return undefined;
  const directory = systemPath("/etc/systemd/system");
  const names = readdirSync(directory).filter((name) => /^status-git-\d+\.service$/.test(name));
  return {
    directory,
    units: Object.fromEntries(names.map((it) => [it, readIfThere(join(directory, it)) ?? ""])),
  };
}

async function surveySite(location: Location, hooks: string): Promise<ExistingSite> {
  const { gitDirectory, config } = location;
  const settings = readSettings({}, location);
  const port = settings.servicePort;
  const hasDatabase = existsSync(join(gitDirectory, "status-git-service"));
  const ask = (word: string): string =>
    (hasDatabase &&
      existsSync(join(hooks, PROGRAMS.service)) &&
      askInstalledService(hooks, gitDirectory, word)) ||
    "";
  const followers = hasDatabase ? /^followers: ([\d,]+)$/m.exec(ask("account"))?.[1] : "0";
  const live = new BareBranch(gitDirectory, liveBranchOf({}, location));
  try {
    return {
      settings,
      samples: samplesOf(settings),
      hasBranch: (await live.head()) !== undefined,
      handle: (await live.siteFields()).handle,
      isServiceOff: config.get("status.serviceport") === "off",
      followers: followers === undefined ? undefined : Number(followers.replaceAll(",", "")),
      hasBrowser: /^\S+ +\S+ +browser\b/m.test(ask("tokens")),
      hasUserUnit: port !== undefined && hasUserUnit(port),
      pid: servicePid(gitDirectory),
      runningBuild: port === undefined ? undefined : (await healthOnLoopback(port))?.build,
    };
  } finally {
    live.close();
  }
}

async function locate(repository: string): Promise<Location | undefined> {
  if (!existsSync(repository) || readdirSync(repository).length === 0) {
    if (isCreatable(repository)) return undefined;
    throw new UserError(`${repository} cannot be created. Choose a path that this user may write to.`);
  }
  const location = existsSync(join(repository, "HEAD")) ? await locateRepository(repository) : undefined;
  if (location && isTrue(location.config.get("core.bare"))) return location;
  throw new UserError(`${repository} is not a bare git repository. Choose a new path, such as status.git.`);
}

function rootAccess(isRoot: boolean, { withoutRoot, canPrompt }: SurveyRequest): Survey["root"] {
  if (withoutRoot) return "none";
  if (isRoot) return "self";
  return findProgram("sudo") && (canPrompt || outputOf("sudo", "-n", "true") !== undefined) ? "sudo" : "none";
}

/** Without root, only the home directory is sure to be writable. */
function defaultDirectory(url: string, root: Survey["root"]): string {
  const { host, pathname } = new URL(url);
  const name = (host + pathname).replace(/\/$/, "").replace(/[^\w.-]+/g, "-");
  const usual = systemPath(`/srv/status-git/${name}`);
  return root !== "none" || isCreatable(usual) ? usual : join(homedir(), "status-git-public", name);
}

export async function survey(named: string, node: string, request: SurveyRequest): Promise<Survey> {
  const repository = absolute(named);
  const [uid, user = "", group = ""] = ["-u", "-un", "-gn"].map((flag) => outputOf("id", flag));
  const [isRoot, location, systemd] = [uid === "0", await locate(repository), surveySystemd()];
  const root = rootAccess(isRoot, request);
  const hooks = location ? await hooksDirectory(location) : join(repository, "hooks");
  const isSetUp = ["status.publicurl", "status.publicdirectory"].every((key) => location?.config.get(key));
  const site = location && isSetUp ? await surveySite(location, hooks) : undefined;

  const url = request.url ?? site?.settings.publicUrl;
  const directory = request.publicDirectory
    ? absolute(request.publicDirectory)
    : (site?.settings.publicDirectory ?? (url && defaultDirectory(url, root)));
  const port = request.port ?? site?.settings.servicePort ?? (await firstFreePort(systemd?.units ?? {}));
  const program = findProgram("caddy");
  const caddyfile = request.caddyfile && absolute(request.caddyfile);
  return {
    ...{ user, group, root, isRoot, node, repository, hooks, site, url, port, systemd },
    path: process.env.PATH ?? "",
    branch: location ? liveBranchOf({}, location) : DEFAULT_BRANCH,
    publicDirectory: directory
      ? {
          path: directory,
          exists: existsSync(directory),
          isWritable: isCreatable(directory),
          isEmpty: !existsSync(directory) || readdirSync(directory).length === 0,
        }
      : undefined,
    isPortFree: await isFree(port),
    caddy: program
      ? surveyCaddy({ program, hasSystemd: !!systemd, repository, publicDirectory: directory, caddyfile })
      : undefined,
    hasNginx: findProgram("nginx") !== undefined,
    hasSetfacl: findProgram("setfacl") !== undefined,
  };
}
