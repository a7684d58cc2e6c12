// The service's folder lies in the git directory, outside every branch, the cache and the public directory.
import { accessSync, chmodSync, chownSync, constants, mkdirSync } from "node:fs";
import { join } from "node:path";
import { tryLock } from "../../files/lock";
import { ifOwned, type Sharing } from "../../files/sharing";
import { codeOf, UserError } from "../../model/problem";

/** Only those who may push can enter it. */
export class ServiceFolder {
  readonly path: string;
  readonly fileMode: number;
  private readonly group: number | undefined;

  constructor(gitDirectory: string, { group }: Pick<Sharing, "group">) {
    this.path = join(gitDirectory, "status-git-service");
    this.group = group;
    this.fileMode = group === undefined ? 0o600 : 0o660;
    const mode = group === undefined ? 0o700 : 0o2770;
    mkdirSync(this.path, { recursive: true, mode });
    this.share(this.path, mode);
    try {
      accessSync(this.path, constants.W_OK | constants.X_OK);
    } catch (error) {
      if (codeOf(error) !== "EACCES") throw error;
      throw new UserError(
        `${this.path} belongs to another user. If the repository has been shared since it was made, that user must restart the service, or run status-git account once while it is stopped.`,
      );
    }
  }

  /** Sets who may use `path`, unless it is another user's. It may be from before the repository was shared. */
  share(path: string, mode = this.fileMode): void {
    const { group } = this;
    if (group !== undefined) ifOwned(() => chownSync(path, -1, group));
    ifOwned(() => chmodSync(path, mode));
  }

  /** One process at a time may open the database. Returns the way to release the lock, if it was free. */
  tryLock(): (() => void) | undefined {
    return tryLock(this.path, "database");
  }
}
