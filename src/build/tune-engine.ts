// V8 is tuned for programs that run for long, with cores to spare. Flags come and go between
// its releases, and it complains of one that it lacks, so those for speed are set only where they were measured.
const IS_MEASURED = process.versions.v8.startsWith("11.");

/** The second core is busy with git and the disk, so compiling and collecting there only gets in their way. */
const SPARE_THE_SECOND_CORE = [
  "--no-turbo-inlining --no-turbo-inline-array-builtins --no-turbo-loop-peeling",
  "--no-parallel-scavenge --no-minor-gc-task --no-allocation-site-pretenuring",
].join(" ");

/**
 * The flags to set once a build has read so many statuses. Other threads compile meanwhile, and V8
 * crashes if a limit that it checks twice changes in between, such as `--max-inlined-bytecode-size`.
 */
const STEPS = new Map([
  // Any flag voids the compiled code that Node starts a thread with, so these wait until the writer is running.
  [1000, IS_MEASURED ? SPARE_THE_SECOND_CORE : ""],
  // Left alone, V8 lets the heap grow to four times what is in use. By now inlining pays, too.
  [20_000, "--heap-growing-percent=40 --turbo-inlining"],
]);

/** Call it as the count of statuses read goes from `before` to `after`. */
export async function tuneEngine(before: number, after: number): Promise<void> {
  for (const [count, flags] of STEPS)
    if (flags !== "" && before < count && after >= count) (await import("node:v8")).setFlagsFromString(flags);
}
