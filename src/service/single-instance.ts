import { setTimeout as sleep } from "node:timers/promises";
import { lockHolders, tryLock } from "../files/lock";
import { UserError } from "../model/problem";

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
