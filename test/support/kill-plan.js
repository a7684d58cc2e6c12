import { createHash, randomUUID } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, scratch } from "./sandbox.js";

const { KILL_EVERY_STEP, KILL_SEED = "1" } = process.env;

/** For a test that asks `stepsToTry`. */
export const KILL_TIMEOUT = KILL_EVERY_STEP ? 3_600_000 : 300_000;

/** Tells a service that was started with `options` at which step to die. */
export function createKillPlan() {
  const path = join(scratch(), "plan");
  return {
    options: {
      nodeFlags: ["--require", join(ROOT, "test/support/kill-at-step.cjs")],
      env: { KILL_PLAN: path },
    },
    /** Steps are counted from now, and from 1. With no `step`, they are only noted. */
    arm(step) {
      writeFileSync(`${path}.steps`, "");
      writeFileSync(`${path}.new`, JSON.stringify({ step, id: randomUUID() }));
      renameSync(`${path}.new`, path);
    },
    /** Returns the names of the steps that were taken since `arm`. */
    disarm() {
      writeFileSync(`${path}.new`, "");
      renameSync(`${path}.new`, path);
      return readFileSync(`${path}.steps`, "utf8").split("\n").filter(Boolean);
    },
  };
}

/** `size` of the numbers from 1 to `count`, which KILL_SEED and `label` choose. With KILL_EVERY_STEP, all of them. */
export function stepsToTry(count, size, label = "") {
  const steps = Array.from({ length: count }, (_, index) => index + 1);
  const rankOf = (step) =>
    createHash("sha256").update(`${KILL_SEED} ${label} ${step}`).digest().readUInt32BE();
  return KILL_EVERY_STEP ? steps : steps.sort((a, b) => rankOf(a) - rankOf(b)).slice(0, size);
}
