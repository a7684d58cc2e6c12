import { spawn, type ChildProcess, type StdioOptions } from "node:child_process";
import { codeOf, UserError } from "../model/problem";

export interface GitResult {
  status: number;
  stdout: Buffer;
  stderr: string;
}

/** Variables that tie git to one repository. A hook inherits them. */
const REPOSITORY_VARIABLES =
  /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|PREFIX|COMMON_DIR|OBJECT_DIRECTORY|QUARANTINE_PATH|LITERAL_PATHSPECS)$/;

export function unboundEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name)));
}

/** Waits for a git process, collecting whichever of its outputs are pipes. */
export function resultOf(child: ChildProcess, collect = true): Promise<GitResult> {
  const stdout: Buffer[] = [];
  let stderr = "";
  if (collect) child.stdout?.on("data", (chunk: Buffer) => stdout.push(chunk));
  child.stderr?.on("data", (chunk: Buffer) => (stderr += chunk.toString()));
  return new Promise((resolve) => {
    child.on("error", (error) => {
      const missing = "git was not found. Install git, and put it on the PATH.";
      resolve({
        status: 127,
        stdout: Buffer.alloc(0),
        stderr: codeOf(error) === "ENOENT" ? missing : error.message,
      });
    });
    child.on("close", (status, signal) => {
      resolve({
        status: status ?? 128,
        stdout: Buffer.concat(stdout),
        stderr: stderr.trim() || (signal ?? ""),
      });
    });
  });
}

/** Git failed for a reason in the environment, not because of a bad request. */
export class GitFailure extends UserError {}

export function ensureSuccess(command: string, result: GitResult): void {
  if (result.status !== 0) throw new GitFailure(`git ${command} failed: ${result.stderr}`);
}

/** Runs git in one directory: a bare repository, or a working tree. */
export class Repository {
  private readonly environment: NodeJS.ProcessEnv;

  constructor(
    readonly directory: string,
    variables: NodeJS.ProcessEnv = {},
  ) {
    this.environment = { ...unboundEnvironment(), GIT_LITERAL_PATHSPECS: "1", ...variables };
  }

  /** Returns the same repository, with extra environment variables for git. */
  with(variables: NodeJS.ProcessEnv): Repository {
    return new Repository(this.directory, { ...this.environment, ...variables });
  }

  spawn(args: readonly string[], stdio: StdioOptions = ["ignore", "pipe", "pipe"]): ChildProcess {
    return spawn("git", ["-C", this.directory, ...args], { env: this.environment, stdio });
  }

  /** Runs git and returns its result. Never throws: the caller checks the exit status. */
  attempt(args: readonly string[], input?: string | Uint8Array): Promise<GitResult> {
    const child = this.spawn(args, [input === undefined ? "ignore" : "pipe", "pipe", "pipe"]);
    // If git stops reading early, its status tells why.
    child.stdin?.on("error", () => undefined).end(input);
    return resultOf(child);
  }

  /** Runs git and returns its output without the final line feed. Throws if git fails. */
  async run(args: readonly string[], input?: string | Uint8Array): Promise<string> {
    const result = await this.attempt(args, input);
    ensureSuccess(args[0] ?? "", result);
    return result.stdout.toString().replace(/\n$/, "");
  }

  /** Like `run`, for a query that may have no result, such as a config value. */
  async ask(args: readonly string[]): Promise<string | undefined> {
    const result = await this.attempt(args);
    if (result.status === 1) return undefined;
    ensureSuccess(args[0] ?? "", result);
    return result.stdout.toString().replace(/\n$/, "");
  }

  /** The object that `revision` names, or undefined if there is none. */
  resolve(revision: string): Promise<string | undefined> {
    return this.ask(["rev-parse", "--quiet", "--verify", revision]);
  }

  emptyTree(): Promise<string> {
    return this.run(["hash-object", "-t", "tree", "--stdin"], "");
  }
}
