import { spawn, type ChildProcess } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { resultOf, unboundEnvironment } from "../../git/repository";
import { UserError } from "../../model/problem";
import type { Location } from "../../settings/locate";
import { flagOf, SETTINGS, variableOf, type Flags } from "../../settings/settings";
import { log } from "../shared/log";
import { Mutex } from "../shared/mutex";

/** The hook that pushes run comes first, since two releases would throw away each other's cache. */
export async function findHook({ repository, gitDirectory }: Location): Promise<string[]> {
  const hooks = resolve(gitDirectory, await repository.run(["rev-parse", "--git-path", "hooks"]));
  const commands = [
    [process.execPath, join(hooks, "status-git.cjs")],
    [join(hooks, "post-receive")],
    [process.execPath, join(__dirname, "hook.js")],
  ];
  const command = commands.find((it) => existsSync(it.at(-1) ?? ""));
  if (command) return command;
  throw new UserError(`${gitDirectory} has no hook. Set it up with status-git install.`);
}

/** Has the hook publish. The service itself never writes to the public directory. */
export class HookRunner {
  /** What the last run said, if it failed. */
  failure: string | undefined;
  private readonly mutex = new Mutex();
  private waiting: Promise<string | undefined> | undefined;
  private readonly environment: NodeJS.ProcessEnv;

  constructor(
    private readonly command: readonly string[],
    gitDirectory: string,
    private readonly branch: string,
    flags: Flags,
  ) {
    this.environment = { ...unboundEnvironment(), GIT_DIR: gitDirectory, GIT_DIRECTORY: gitDirectory };
    for (const name of Object.keys(SETTINGS)) {
      const value = flags[flagOf(name)];
      if (typeof value === "string") this.environment[variableOf(name)] = value;
    }
  }

  /** Publishes all that is committed by now, and returns the failure, if any. Callers that wait together share a run. */
  publish(): Promise<string | undefined> {
    return (this.waiting ??= this.mutex.run(() => {
      this.waiting = undefined;
      return this.run([]);
    }));
  }

  releaseDue(): Promise<string | undefined> {
    return this.mutex.run(() => this.run(["--release-due"]));
  }

  idle(): Promise<unknown> {
    return this.mutex.idle();
  }

  private async run(flags: readonly string[]): Promise<string | undefined> {
    const [program = "", ...args] = this.command;
    const child: ChildProcess = spawn(program, [...args, ...flags], { env: this.environment });
    // A child that could not be started has no streams.
    child.stdin?.on("error", () => undefined).end(`- - refs/heads/${this.branch}\n`);
    const { status, stdout, stderr } = await resultOf(child);
    const errors = stderr
      .split("\n")
      .filter((line) => line.startsWith("error: "))
      .join(" ");
    this.failure =
      status === 0 ? undefined : errors.replace(/^error: /, "") || stderr || `the hook ended with ${status}`;
    const said = this.failure ?? stdout.toString().split("\n", 1).join("");
    if (said) log(`hook: ${said}`);
    return this.failure;
  }
}
