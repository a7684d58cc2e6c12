// The entry of hook.js. Compiling the program is a sixth of a push, so this keeps V8's
// compiled code between runs. Node has its own way to do that only from version 22.
import { existsSync, statSync } from "node:fs";
import { Script } from "node:vm";
import { buildId, hookProgram, hookTexts } from "status-git:assets";
import { readChecksummed, writeChecksummed } from "../files/checksummed-file";

// Only the environment is known this early, so no code is cached if the git config names the build directory.
const { BUILD_DIRECTORY, GIT_DIR } = process.env;
const directory = BUILD_DIRECTORY || (GIT_DIR && `${GIT_DIR}/status-build`);
const file = `${directory}/status-git-code`;
const label = `${buildId} ${process.version} ${process.arch}`;
/**
 * The first run is a full build, and in a long one V8 discards the code that it has not used lately. So the next run,
 * usually a push, adds what it had to compile and saves the code again.
 */
const firstRunLabel = `${label} first`;

/** Cached code is executed, so only this user may be able to write to its directory. */
function isPrivate(path: string): boolean {
  try {
    const { uid, mode } = statSync(path);
    return uid === process.getuid?.() && (mode & 0o022) === 0;
  } catch {
    return false;
  }
}

const isTrusted = directory && isPrivate(directory);
const finalData = isTrusted ? readChecksummed(file, label) : undefined;
const cachedData = finalData ?? (isTrusted ? readChecksummed(file, firstRunLabel) : undefined);
const script = new Script(hookProgram, { filename: "status-git-hook", cachedData });

process.on("exit", (status) => {
  const isFirstRun = cachedData === undefined || script.cachedDataRejected;
  if (
    (finalData && !isFirstRun) ||
    status !== 0 ||
    !directory ||
    !isPrivate(directory) ||
    !existsSync(`${directory}/status-git-cache`)
  )
    return;
  try {
    writeChecksummed(file, isFirstRun ? firstRunLabel : label, [script.createCachedData()]);
  } catch {
    // Without the code cache, the next run is only slower.
  }
});
(script.runInThisContext() as (load: NodeJS.Require, texts: string) => void)(require, hookTexts);
