import { spawn, type ChildProcess, type StdioOptions } from "node:child_process";
import { existsSync } from "node:fs";
import { pipeline } from "node:stream";
import { resultOf, unboundEnvironment } from "../git/repository";
import { quoted, UserError } from "../model/problem";

export interface Target {
  path: string;
  /** What comes before an absolute path in a git remote's address. */
  prefix: string;
  /** The arguments that make ssh reach it. Absent on this machine. */
  sshArguments?: string[];
}

export const SSH_FAILED = 255;
export const DEFAULT_REPOSITORY = "status.git";

export function sshCommand(given: string | undefined): string {
  return given || process.env.GIT_SSH_COMMAND || "ssh";
}

/** Reads a repository's address as git does. */
export function parseTarget(written: string): Target {
  const url = /^ssh:\/\/((?:[^@/]+@)?(?:\[[^\]/]+\]|[^:/]+))(?::(\d+))?(\/.*)$/s.exec(written);
  const short = /^((?:[^@/:]+@)?(?:\[[^\]/]+\]|[^:/]+)):()(?!\/\/)(.*)$/s.exec(written);
  const [, host, port, path = written] = url ?? short ?? [];
  const isPlainHost = host === undefined || /^(?!-)[\w.@+:[\]-]+$/.test(host);
  if (!isPlainHost || path === "" || (host === undefined && /^\w+:\/\//.test(written))) {
    throw new UserError(`${quoted(written)} names no repository. Write a path, or user@host:path.`);
  }
  if (host === undefined) return { path, prefix: "" };
  return {
    path: url ? decodeURIComponent(path).replace(/^\/~\//, "") : path,
    prefix: port ? `ssh://${host}:${port}` : `${host}:`,
    sshArguments: [...(port ? ["-p", port] : []), host.replace(/[[\]]/g, "")],
  };
}

/** Gives a bare `me@host` the repository that setup makes. Git would take it for a directory on this machine. */
export function withDefaultRepository(written: string): string {
  if (/^ssh:\/\/[^/]+\/?$/.test(written)) return `${written.replace(/\/$/, "")}/~/${DEFAULT_REPOSITORY}`;
  const isLogin = /^[^@/:]+@(?:\[[^\]/]+\]|[^:/]+):?$/.test(written) && !existsSync(written);
  return isLogin ? `${written.replace(/:$/, "")}:${DEFAULT_REPOSITORY}` : written;
}

/** Starts `script` on the machine that holds the repository. Every value travels inside it, so no login shell ever parses one. */
export function startOnServer(
  { sshArguments }: Target,
  ssh: string,
  script: string | AsyncIterable<string | Buffer>,
  stdio: StdioOptions,
): ChildProcess {
  const options = { stdio, env: unboundEnvironment() };
  const shell = sshArguments
    ? spawn(`${ssh} ${sshArguments.join(" ")} sh -s`, { ...options, shell: true })
    : spawn("sh", ["-s"], options);
  if (typeof script === "string") shell.stdin?.on("error", () => undefined).end(script);
  else if (shell.stdin) pipeline(script, shell.stdin, () => undefined);
  return shell;
}

export function ensureLoggedIn({ sshArguments }: Target, status: number): void {
  if (status === SSH_FAILED && sshArguments)
    throw new UserError(
      `could not log in, or the connection was lost. Check that this works: ssh ${sshArguments.join(" ")}`,
    );
}

/** Runs `script` on the server, and returns its standard output, unless that is to be `shown`. */
export async function runOnServer(
  target: Target,
  ssh: string,
  script: string,
  output: "shown" | "returned",
): Promise<{ succeeded: boolean; stdout: string }> {
  const shell = startOnServer(target, ssh, script, [
    "pipe",
    output === "shown" ? "inherit" : "pipe",
    "inherit",
  ]);
  const { status, stdout } = await resultOf(shell);
  ensureLoggedIn(target, status);
  return { succeeded: status === 0, stdout: stdout.toString() };
}
