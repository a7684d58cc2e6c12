import { networkPolicy } from "../network/guarded-fetch";
import type { Location } from "../settings/locate";
import { liveBranchOf, type Flags, type Settings } from "../settings/settings";
import { printError } from "../terminal/print";
import { assemble, type Assembled } from "./assemble";
import { findHook, HookRunner } from "./site/hook-runner";
import { LiveSite } from "./site/live-site";
import type { ServiceFolder } from "./store/folder";
import { openStore } from "./store/open";
import { hasFolders } from "./store/version-1/folders";
import { refuseOlderService } from "./single-instance";

/** Opens the database, whose lock the caller holds, and builds the service on it. `finish` also closes it. */
export async function openService(
  location: Location,
  flags: Flags,
  settings: Settings,
  folder: ServiceFolder,
): Promise<Assembled> {
  const [{ gitDirectory }, branch] = [location, liveBranchOf(flags, location)];
  const hook = new HookRunner(await findHook(location), gitDirectory, branch, flags);
  if (hasFolders(folder.path)) await refuseOlderService(settings.servicePort);
  const { store, close } = openStore(folder, printError);
  const network = networkPolicy(flags["allow-private-addresses"] === true);
  const service = assemble(new LiveSite(gitDirectory, branch, settings, hook), store, folder, network);
  return { ...service, finish: () => service.finish().finally(close) };
}
