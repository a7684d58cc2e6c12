import { join } from "node:path";
import { fault, ok, type Finding, type Health } from "../model/health";
import { REINSTALL, type InstalledSite } from "./check-publishing";
import {
  askInstalledService,
  healthOnLoopback,
  howToRestart,
  installedBuild,
  outputOf,
  PROGRAMS,
  servicePid,
} from "./installation";
import { jsonOf } from "./request";

/** Checks the service from its own machine. `health` is absent unless it answers on its port. */
export async function checkService(
  { location: { gitDirectory }, settings, hooks }: InstalledSite,
  port: number,
): Promise<{ findings: Finding[]; health?: Health }> {
  const program = join(hooks, PROGRAMS.service);
  const [build, pid] = [installedBuild(program), servicePid(gitDirectory)];
  const restart = howToRestart(hooks, gitDirectory, port);
  const health = await healthOnLoopback(port);
  const failing = (message: string, fix = restart): Finding[] => [fault("service", message, fix)];

  if (!build && !health) return { findings: failing(`its program, ${program}, is missing.`, REINSTALL) };
  if (!health) {
    const state = pid === undefined ? "it is not running" : `process ${pid} does not answer on port ${port}`;
    return { findings: failing(`${state}, so nothing is sent, received or posted from a phone.`) };
  }
  if (health.site !== undefined && health.site !== settings.publicUrl)
    return {
      findings:
        pid === undefined
          ? failing(
              `it is not running, and port ${port} is taken by the service of ${health.site}.`,
              "Run status-git setup with another --service-port.",
            )
          : failing(`it still serves ${health.site}, as it was not restarted after the address changed.`),
    };
  if (build && health.build !== build) {
    const running = `${health.version}${health.build ? ` (build ${health.build})` : ""}`;
    const installed = `${outputOf(process.execPath, program, "--version") ?? "a damaged file"} (build ${build})`;
    return {
      health,
      findings: failing(`version ${running} is still running, but ${installed} is installed.`),
    };
  }
  const running = ok("service", `version ${health.version} (build ${health.build}) runs on port ${port}.`);
  // One that was started by hand from elsewhere has no program here to be asked through.
  if (!build) return { health, findings: [running] };
  const own = jsonOf<Finding[]>(askInstalledService(hooks, gitDirectory, "health") ?? "");
  return { health, findings: own ? [running, ...own] : failing("it does not answer its owner's commands.") };
}
