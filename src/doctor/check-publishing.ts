import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { BareBranch } from "../author/git/bare-branch";
import { loadCache } from "../build/cache/cache";
import { BranchLost, ensureBranchNotLost } from "../build/lost-branch";
import { lockHolders } from "../files/lock";
import { RESPONSES_REF } from "../model/account";
import { counted } from "../model/count";
import { advice, AFTER_PUBLISH_OWED, fault, ok, type Finding } from "../model/health";
import { shellWord } from "../model/shell";
import type { Location } from "../settings/locate";
import type { Settings } from "../settings/settings";
import { installedBuild, isCreatable, mayAccess, outputOf, PROGRAMS, readIfThere } from "./installation";

export interface InstalledSite {
  location: Location;
  settings: Settings;
  branch: string;
  hooks: string;
}

export const REINSTALL = "Run status-git setup, or status-git install, again.";
/** How long a run of the hook is waited for, in half seconds. */
const PATIENCE = 20;

function hookOf(hooks: string): string {
  const beside = join(hooks, "post-receive.d/status-git");
  return existsSync(beside) ? beside : join(hooks, "post-receive");
}

export function checkHook({ location, hooks }: InstalledSite): Finding {
  const [hook, program] = [hookOf(hooks), join(hooks, PROGRAMS.hook)];
  const [text, node] = [readIfThere(hook), location.config.get("status.node")];
  if (text === undefined) return fault("hook", `${hook} is missing, so a push publishes nothing.`, REINSTALL);
  if (!mayAccess(hook, "X_OK"))
    return fault(
      "hook",
      "it is not executable, so git skips it.",
      `On the server, run: chmod +x ${shellWord(hook)}`,
    );
  if (!text.includes(PROGRAMS.hook))
    return existsSync(program)
      ? fault("hook", `${hook} has been replaced, and does not run status-git.`, REINSTALL)
      : advice("hook", `${hook} was installed by hand, so its version is not known.`);
  if (node && !mayAccess(node, "X_OK")) return fault("hook", `its Node, ${node}, is gone.`, REINSTALL);
  const version = outputOf(node ?? process.execPath, program, "--version");
  if (!version) return fault("hook", `${program} is missing or damaged.`, REINSTALL);
  return ok("hook", `version ${version} is installed (build ${installedBuild(program)}).`);
}

async function compare({ location, settings, branch, hooks }: InstalledSite): Promise<Finding> {
  const { gitDirectory } = location;
  const byHand = `On the server, run this, and mend any error that it prints: cd ${shellWord(gitDirectory)} && ${shellWord(hookOf(hooks))}`;
  // Below /srv, only root can make the directory again. A service in setup's sandbox must also be restarted to write there.
  const needsSetup = !isCreatable(settings.publicDirectory) || existsSync(join(hooks, PROGRAMS.doctor));
  if (needsSetup && !existsSync(settings.publicDirectory))
    return fault(
      "files",
      `${settings.publicDirectory} is missing.`,
      "Run status-git setup, which makes it and publishes the site again.",
    );
  if (!existsSync(join(settings.publicDirectory, "index.html")))
    return fault("files", `${settings.publicDirectory} holds no site.`, byHand);
  const live = new BareBranch(gitDirectory, branch);
  try {
    await ensureBranchNotLost(live, branch, settings);
    const tree = (await live.committedTree())?.tree;
    if (!tree) return ok("files", `nothing has been pushed to ${branch} yet.`);
    const cache = loadCache(settings);
    if (!cache) {
      const cause = "the hook's last run failed, or its cache or the public directory has changed since";
      return fault("files", `they may not match the branch ${branch}: ${cause}.`, byHand);
    }
    if (cache.tree !== tree)
      return fault("files", `the branch ${branch} has changes that are not published.`, byHand);
    if (cache.responses?.tree !== (await live.resolve(`${RESPONSES_REF}^{tree}`)))
      return fault("files", "some approved responses are not published.", byHand);
    if (settings.afterPublish && existsSync(join(gitDirectory, AFTER_PUBLISH_OWED)))
      return fault("files", "the command in status.afterPublish has failed since they last changed.", byHand);
    const skips = cache.problems.filter(({ severity }) => severity === "skipped").length;
    if (skips === 0) return ok("files", `they match the branch ${branch}.`);
    const message = `they match the branch ${branch}, less ${counted(skips)} that the hook skipped.`;
    return advice("files", message, "To see why, run in your clone: status-git check");
  } catch (error) {
    if (!(error instanceof BranchLost)) throw error;
    const fix = error.message.slice(error.message.indexOf(". ") + 2);
    return fault("files", `the branch ${branch} has gone from the repository.`, fix);
  } finally {
    live.close();
  }
}

/** Compares the public directory with the live branch, by what the hook last recorded. */
export async function checkFiles(site: InstalledSite): Promise<Finding> {
  const isPublishing = (): boolean => lockHolders(site.location.gitDirectory, "status-git").length > 0;
  for (let tries = 0; tries < PATIENCE; tries++) {
    const finding = await compare(site);
    // A push may have moved the branch just now, with its hook still to start.
    if (finding.level !== "fault") return finding;
    if (tries > 0 && !isPublishing()) return compare(site);
    await sleep(500);
  }
  return advice("files", "the hook is publishing just now.", "Run this again when it has finished.");
}
