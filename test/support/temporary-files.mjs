import { readFileSync, statfsSync } from "node:fs";

export const SHARED_MEMORY = "/dev/shm";
/** Four times what a run on two cores was seen to use. */
const NEEDED_BYTES = 2 ** 31;

/** A container's shared memory is often small, and forbids running the hooks that tests put there. */
function suitsTests() {
  if (process.platform !== "linux") return false;
  const mounts = readFileSync("/proc/mounts", "utf8").split("\n");
  const mount = mounts.findLast((line) => line.includes(` ${SHARED_MEMORY} `));
  if (!mount || /\b(?:noexec|ro)\b/.test(mount)) return false;
  const { bavail, bsize } = statfsSync(SHARED_MEMORY);
  return bavail * bsize >= NEEDED_BYTES;
}

/** The tests make and remove very many small files, which costs less in memory than on a disk. */
export const TEMPORARY_FILES = !process.env.TMPDIR && suitsTests() ? { TMPDIR: SHARED_MEMORY } : {};
