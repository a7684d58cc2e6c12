import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { HUGE_PAGES } from "./test/support/allocator.mjs";
import { TEMPORARY_FILES } from "./test/support/temporary-files.mjs";

// Without the times of an earlier run, Vitest starts with the largest files, and these are small but slow.
const SLOW = /\/(?:package|static-hosts|pages|search|sparse|preview|install|xslt|snac)\.test\.js$/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => SLOW.test(b.moduleId) - SLOW.test(a.moduleId));
  }
}

// For the workers, which start with this environment.
Object.assign(process.env, HUGE_PAGES, TEMPORARY_FILES);

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    globalSetup: ["test/support/programs.js", "test/support/compiled-hook.js"],
    setupFiles: ["test/support/each-file.js"],
    // A worker keeps its modules, and what the helpers have prepared, from one file to the next.
    isolate: false,
    sequence: { sequencer: SlowFirst },
    // A worker often waits for a server.
    maxWorkers: availableParallelism() + 1,
    // As for the checks in the Makefile: less optimising, and fewer collections.
    execArgv: ["--no-turbo-inlining", "--sparkplug", "--min-semi-space-size=8"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
