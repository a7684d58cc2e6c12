// The service's folder lies in the git directory, outside every branch, the cache and the public directory.
import { chmodSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { tryLock } from "../../files/lock";
import { ifOwned, type Sharing } from "../../files/sharing";

/** Only those who may push can enter it. */
export class ServiceFolder {
  readonly path: string;
  readonly fileMode: number;

  constructor(gitDirectory: string, { group }: Pick<Sharing, "group">) {
    this.path = join(gitDirectory, "status-git-service");
    this.fileMode = group === undefined ? 0o600 : 0o660;
    const mode = group === undefined ? 0o700 : 0o2770;
    mkdirSync(this.path, { recursive: true, mode });
    ifOwned(() => chmodSync(this.path, mode));
  }

  /** One process at a time may open the database. Returns the way to release the lock, if it was free. */
  tryLock(): (() => void) | undefined {
    return tryLock(this.path, "database");
  }
}
