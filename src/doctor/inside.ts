// The checks that are made on the server.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BareBranch } from "../author/git/bare-branch";
import { checkSchedule } from "../author/statuses/check-schedule";
import { buildIdOf } from "../files/build-id";
import { ACCOUNT_FILE, type Account } from "../model/account";
import { fault, type Finding, type Health } from "../model/health";
import { messageOf } from "../model/problem";
import { documentFile, ROUTES } from "../model/routes";
import { cronLine } from "../model/schedule";
import type { Location } from "../settings/locate";
import { liveBranchOf, readSettings, type Settings } from "../settings/settings";
import { checkFiles, checkHook, REINSTALL, type InstalledSite } from "./check-publishing";
import { checkService } from "./check-service";
import { checkBackup, checkDisk } from "./check-storage";
import { hooksDirectory, installedBuild, PROGRAMS, readIfThere } from "./installation";
import { jsonOf } from "./request";

/** What the site should answer, for the checks from outside. */
export interface Expected {
  url: string;
  publicDirectory: string;
  /** Routes that every push can change, each with the digest of its file. */
  samples: [route: string, digest: string][];
  /** Absent unless the service is installed and running. */
  service?: { port: number; health: Health };
  handle?: string;
}

export interface InsideReport {
  findings: Finding[];
  /** Absent if the settings cannot be read. */
  expected?: Expected;
  /** The build id of each program that is installed. */
  builds: { hook?: string; service?: string };
}

export function samplesOf({ publicDirectory, layout }: Settings): Expected["samples"] {
  const files = [
    [`${ROUTES.statuses}.jsonld`, documentFile(layout, ROUTES.statuses, "jsonld")],
    [`${ROUTES.all}.atom`, "all.atom"],
  ] as const;
  return files
    .map(([route, file]) => [route, join(publicDirectory, file)] as const)
    .filter(([, path]) => existsSync(path))
    .map(([route, path]) => [route, buildIdOf(readFileSync(path))]);
}

export function publishedHandle({ publicDirectory }: Settings): string | undefined {
  return jsonOf<Account>(readIfThere(join(publicDirectory, ACCOUNT_FILE)) ?? "")?.handle;
}

async function checkCron({ location: { gitDirectory }, branch, hooks }: InstalledSite): Promise<Finding> {
  const line = cronLine(process.execPath, join(hooks, PROGRAMS.hook), gitDirectory);
  const live = new BareBranch(gitDirectory, branch);
  try {
    return await checkSchedule(live, { fix: `On the server, run crontab -e and add: ${line}` }, Date.now());
  } finally {
    live.close();
  }
}

/** A damaged repository or an unreadable directory is a finding too, and must not hide the others. */
async function guarded(subject: string, check: () => Finding | Promise<Finding>): Promise<Finding> {
  try {
    return await check();
  } catch (error) {
    const fix = "Mend that on the server, and run this as the user who owns the repository.";
    return fault(subject, `the check failed: ${messageOf(error)}`, fix);
  }
}

export function withoutRepository(path: string): InsideReport {
  const fix =
    "If the path is wrong, name the right one with --repository. If the repository is lost, bring it back with status-git restore, and only then run status-git setup.";
  return { findings: [fault("server", `there is no repository at ${path}.`, fix)], builds: {} };
}

export async function checkInside(location: Location): Promise<InsideReport> {
  const { gitDirectory } = location;
  let settings: Settings;
  try {
    settings = readSettings({}, location);
  } catch (error) {
    return { findings: [fault("settings", messageOf(error), REINSTALL)], builds: {} };
  }
  const { publicUrl: url, publicDirectory, buildDirectory, servicePort: port } = settings;
  const hooks = await hooksDirectory(location);
  const site = { location, settings, hooks, branch: liveBranchOf({}, location) };
  const service = port === undefined ? undefined : await checkService(site, port);
  const findings = [
    checkHook(site),
    await guarded("files", () => checkFiles(site)),
    ...(service?.findings ?? [await guarded("scheduler", () => checkCron(site))]),
    await guarded("disk", () => checkDisk(gitDirectory, [publicDirectory, buildDirectory])),
    checkBackup(gitDirectory, Date.now()),
  ];
  const health = service?.health;
  return {
    findings,
    expected: {
      url,
      publicDirectory,
      samples: samplesOf(settings),
      service: health && port ? { port, health } : undefined,
      handle: publishedHandle(settings),
    },
    builds: {
      hook: installedBuild(join(hooks, PROGRAMS.hook)),
      service: service && installedBuild(join(hooks, PROGRAMS.service)),
    },
  };
}
