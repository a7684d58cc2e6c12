import { setTimeout as sleep } from "node:timers/promises";
import { lockHolders, tryLock } from "../files/lock";
import { UserError } from "../model/problem";
import { SERVICE_ROUTES } from "../model/service-routes";
import { guardedFetch, networkPolicy } from "../network/guarded-fetch";

const LOCK = "status-git-service";
/** Two that start at the same moment can each see the other and step back. */
const ATTEMPTS = 5;

/** Makes this the repository's only service until the process ends, since two would each deliver everything. */
export async function lockRepository(gitDirectory: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const release = tryLock(gitDirectory, LOCK);
    if (release) return void process.once("exit", release);
    await sleep(10 + Math.random() * 60);
    const [holder] = lockHolders(gitDirectory, LOCK);
    if (holder !== undefined && attempt >= ATTEMPTS)
      throw new UserError(
        `a service is already running for ${gitDirectory}, as process ${holder}. Stop that one first.`,
      );
  }
}

/** A service from before the database takes no lock, and would go on writing the files that are about to be migrated. */
export async function refuseOlderService(port: number | undefined): Promise<void> {
  if (port === undefined) return;
  const answer = await guardedFetch(
    networkPolicy(true),
    `http://127.0.0.1:${port}${SERVICE_ROUTES.health}`,
  ).catch(() => undefined);
  if (answer?.body.includes('"version"'))
    throw new UserError(
      `an older release of the service is still running on port ${port}. Restart it, as status-git install showed, and try again.`,
    );
}
