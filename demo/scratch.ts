import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { removeWhileInUse } from "../src/files/remove-while-in-use";

/** A temporary directory and the programs that run in it, which are all removed together. */
export class Scratch {
  readonly path = mkdtempSync(join(tmpdir(), "status-git-demo-"));
  private readonly running = new Set<number>();
  // The demo needs no git identity, and must not ask for the user's signing key.
  private readonly env = {
    PATH: process.env.PATH,
    TMPDIR: this.path,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_AUTHOR_NAME: "Demo",
    GIT_AUTHOR_EMAIL: "demo@status.example",
    GIT_COMMITTER_NAME: "Demo",
    GIT_COMMITTER_EMAIL: "demo@status.example",
  };

  /** Each program leads a process group, so that its git and its hook can be ended with it. */
  start(command: string, args: readonly string[], cwd = this.path): ChildProcessWithoutNullStreams {
    const child = spawn(command, args, { cwd, env: this.env, detached: true });
    const { pid } = child;
    if (pid) this.running.add(pid);
    child.stdin.end();
    return child.on("close", () => pid && this.running.delete(pid));
  }

  /** Returns what the program has printed. */
  async run(command: string, args: readonly string[], cwd?: string): Promise<string> {
    const child = this.start(command, args, cwd);
    const [output, errors] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, "close"),
    ]);
    if (child.exitCode !== 0) throw new Error(`${[command, ...args].join(" ")} has failed: ${errors}`);
    return output.trim();
  }

  /** It waits for nothing, so that it can run as the process exits. */
  remove(): void {
    for (const pid of this.running) {
      try {
        process.kill(-pid, "SIGKILL");
      } catch {
        // It has just ended.
      }
    }
    this.running.clear();
    removeWhileInUse(this.path);
  }
}
