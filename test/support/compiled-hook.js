import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** Vitest's global setup: makes the run's directory, and runs the hook so that no site need compile it. */
export default function compileHook({ provide }) {
  const root = mkdtempSync(join(tmpdir(), "status-git-test-"));
  const env = {
    PATH: process.env.PATH,
    GIT_DIR: join(root, "site.git"),
    PUBLIC_DIRECTORY: join(root, "public"),
    PUBLIC_URL: "https://status.example",
  };
  const commit = `git init --quiet --bare --initial-branch=live && git --work-tree=. add --all &&
    git --work-tree=. -c user.name=Test -c user.email=test@status.example commit --quiet --message Start`;
  execFileSync("sh", ["-c", commit], { cwd: "test/fixtures/site/input", env });
  // The second run saves the compiled code for good.
  for (let run = 0; run < 2; run++)
    execFileSync(process.execPath, [resolve("dist/hook.js")], { env, input: "a b refs/heads/live\n" });
  provide("runDirectory", root);
  provide("compiledHook", join(env.GIT_DIR, "status-build/status-git-code"));
  return () => rmSync(root, { recursive: true });
}
