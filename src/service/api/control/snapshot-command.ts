// What `status-git backup` asks of a running service, which alone may touch the database.
import { join } from "node:path";
import { listRefsNow } from "../../../git/list-refs";
import { Mutex } from "../../shared/mutex";
import type { LiveSite } from "../../site/live-site";
import type { ServiceFolder } from "../../store/folder";
import type { Store } from "../../store/store";
import type { CommandRunner } from "./terminal";

/** The directory in the service's folder that takes the copy. The caller makes it, and removes it. */
export const SNAPSHOT_DIRECTORY = "backup-snapshot";

interface Needs {
  site: Pick<LiveSite, "gitDirectory">;
  store: Pick<Store, "copyTo">;
  folder: ServiceFolder;
  keys: { warning(): string | undefined };
}

/**
 * Copies the database, and prints the refs as they were at that instant. The pair is what a crash would have left, and
 * the service goes on from a crash without repeating or losing an announcement.
 */
export function snapshotCommand({ site, store, folder, keys }: Needs): CommandRunner {
  const copies = new Mutex();
  return (_, { print }) =>
    copies.run(async () => {
      // This brings the key's fingerprint up to date, by which a backup tells that the key has been lost.
      keys.warning();
      const copy = join(folder.path, SNAPSHOT_DIRECTORY, "service.sqlite");
      // Nothing may be awaited between these two steps.
      const refs = listRefsNow(site.gitDirectory);
      await store.copyTo(copy);
      folder.share(copy);
      for (const ref of refs) print(ref);
    });
}
