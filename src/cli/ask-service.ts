import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Option } from "commander";
import { failureReason, resultWithIdleTimeout, serverTimeout } from "../author/sync/connection";
import { remoteOf } from "../author/sync/push";
import { NOT_A_WORKSPACE, Workspace } from "../author/git/workspace";
import { resultOf } from "../git/repository";
import { isReminder, NOT_RUNNING } from "../model/account";
import { messageOf, UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import {
  parseTarget,
  runOnServer,
  SSH_FAILED,
  startOnServer,
  withDefaultRepository,
  type Target,
} from "./server-shell";

export interface ServerOptions {
  repository?: string;
  ssh?: string;
  allowPrivateAddresses?: boolean;
}

export function serverOptions(): Option[] {
  return [
    new Option("--repository <repository>", "a path, or user@host:path (default: the remote of this clone)"),
    new Option("--ssh <command>", "how to run ssh (default: as git does)"),
  ];
}

/** Finds the repository as git would, and in it the installed service and the Node that runs it. */
const FIND_SERVICE = `
case $repository in "~/"*) repository=$HOME/\${repository#??} ;; esac
[ -e "$repository/HEAD" ] || repository=$repository.git
cd "$repository" 2>/dev/null || { echo "error: there is no repository at \${repository%.git}." >&2; exit 1; }
service=$(git rev-parse --git-path hooks)/status-git-service.cjs || exit 1
node=$(git config status.node)
[ -x "$node" ] || node=node
`;
const NEED_SERVICE = `
[ -e "$service" ] || { echo "error: the service is not installed there. Run status-git setup --service." >&2; exit 1; }
`;

const HAS_SERVICE = "status-git: has a service";
/** Starting the service creates its folder, so skip that if there is no service. One started by hand has no settings. */
const END_IF_NO_SERVICE = `
port=$(git config status.servicePort) || { [ -e "$service" ] || [ -d status-git-service ] || port=off; }
[ "$port" != off ] || exit 0
echo "${HAS_SERVICE}"
`;

export type ServiceAnswer =
  | { outcome: "answered"; output: string; remarks: string[] }
  | { outcome: "no service" }
  /** A server that is unreachable may or may not have a service. */
  | { outcome: "failed" | "unreachable"; cause: string };

export interface Server {
  target: Target;
  ssh: string;
}

function targetOf(address: string, base: string): Target {
  const target = parseTarget(address.startsWith("file://") ? fileURLToPath(address) : address);
  return target.sshArguments ? target : { ...target, path: resolve(base, target.path) };
}

export function findingScript({ path }: Target): string {
  return `repository=${shellWord(path)}${FIND_SERVICE}`;
}

/** Returns the command that starts the service. Over ssh, it comes after `findingScript`. */
function serviceCommand({ sshArguments, path }: Target): string {
  if (sshArguments) return `${NEED_SERVICE}exec "$node" "$service" --git-directory .`;
  return [process.execPath, join(__dirname, "service.js"), "--git-directory", path].map(shellWord).join(" ");
}

export async function serverOf({
  repository,
  ssh = process.env.GIT_SSH_COMMAND,
}: ServerOptions): Promise<Server> {
  if (repository) return { target: targetOf(withDefaultRepository(repository), "."), ssh: ssh || "ssh" };
  const workspace = await Workspace.open().catch((error: unknown) => {
    if (messageOf(error) !== NOT_A_WORKSPACE) throw error;
    throw new UserError(
      "this is not a working tree of statuses. Change to your clone, or name the server with --repository user@host.",
    );
  });
  const remote = await remoteOf(workspace);
  if (!remote)
    throw new UserError("this clone has no remote. Add one, or name the bare repository with --repository.");
  const address = await workspace.run(["remote", "get-url", "--push", "--", remote]);
  if (/^https?:/.test(address))
    throw new UserError(
      `${remote} is reached over the web, and this needs a shell there. Give --repository user@host:path.`,
    );
  const program = process.env.GIT_SSH && shellWord(process.env.GIT_SSH);
  return {
    target: targetOf(address, workspace.directory),
    ssh: ssh || (await workspace.config("core.sshCommand")) || program || "ssh",
  };
}

/** The words and the input of a command, as the end of a shell script. */
function argumentsAndInput(words: readonly string[], inputLine: string): string {
  return ` -- ${words.map(shellWord).join(" ")} <<'END'\n ${inputLine.replace(/[\r\n]/g, " ")}\nEND\n`;
}

async function run(
  options: ServerOptions,
  words: readonly string[],
  inputLine: string,
  output: "shown" | "returned",
): Promise<string | undefined> {
  const { target, ssh } = await serverOf(options);
  const program = (target.sshArguments ? findingScript(target) : "") + serviceCommand(target);
  const flags = options.allowPrivateAddresses ? " --allow-private-addresses" : "";
  const script = program + flags + argumentsAndInput(words, inputLine);
  const { succeeded, stdout } = await runOnServer(target, ssh, script, output);
  if (succeeded) return stdout.trimEnd();
  process.exitCode = 1;
  return undefined;
}

/** Runs one of the service's owner commands on the server, and lets it print. */
export async function runService(
  options: ServerOptions,
  words: readonly string[],
  inputLine = "",
): Promise<void> {
  await run(options, words, inputLine, "shown");
}

/** The same, but returns its output, or undefined if it failed and printed why. */
export function askService(options: ServerOptions, words: readonly string[]): Promise<string | undefined> {
  return run(options, words, "", "returned");
}

/** Runs a shell script in the server's repository, where `$node` is its Node. Returns its output, or undefined if it failed. */
export async function askServer(options: ServerOptions, script: string): Promise<string | undefined> {
  const { target, ssh } = await serverOf(options);
  const { succeeded, stdout } = await runOnServer(
    target,
    ssh,
    `${findingScript(target)}${script}\n`,
    "returned",
  );
  return succeeded ? stdout : undefined;
}

/** For a step of another command: prints nothing, and does not require a service. */
export async function askServiceIfAny(
  workspace: Workspace,
  words: readonly string[],
  request?: object,
): Promise<ServiceAnswer> {
  let server: Server;
  try {
    server = await serverOf({});
  } catch (error) {
    return { outcome: "unreachable", cause: messageOf(error).split(". ")[0] ?? "" };
  }
  const { target, ssh } = server;
  const command = serviceCommand(target) + argumentsAndInput(words, request ? JSON.stringify(request) : "");
  const shell = startOnServer(target, ssh, findingScript(target) + END_IF_NO_SERVICE + command, "pipe");
  // A request is never given up on, as it may be carried out all the same.
  const { status, stdout, stderr } = await (request
    ? resultOf(shell)
    : resultWithIdleTimeout(shell, await serverTimeout(workspace)));
  const output = stdout.toString();
  const hasService = output.includes(HAS_SERVICE);
  const remarks = stderr.split("\n").filter((line) => isReminder(line) || line === NOT_RUNNING);
  if (status === 0) return hasService ? { outcome: "answered", output, remarks } : { outcome: "no service" };
  return {
    outcome: hasService && status !== SSH_FAILED ? "failed" : "unreachable",
    cause: failureReason(stderr) || `it ended with status ${status}`,
  };
}

/** One of the server's settings, or undefined if it has none or cannot be asked. It needs no service. */
export async function askServerForSetting(workspace: Workspace, name: string): Promise<string | undefined> {
  const server = await serverOf({}).catch(() => undefined);
  if (!server) return undefined;
  const script = `${findingScript(server.target)}echo; git config ${shellWord(name)}\n`;
  const shell = startOnServer(server.target, server.ssh, script, "pipe");
  const { status, stdout } = await resultWithIdleTimeout(shell, await serverTimeout(workspace));
  return status === 0 ? lastLineOf(stdout.toString()) : undefined;
}

export function jsonAnswerOf<Value>(answer: ServiceAnswer): Value | undefined {
  try {
    return answer.outcome === "answered" ? (JSON.parse(lastLineOf(answer.output)) as Value) : undefined;
  } catch {
    return undefined;
  }
}

/** A login script may have printed other lines before the service's answer. */
export function lastLineOf(output: string): string {
  return output.trimEnd().split("\n").at(-1) ?? "";
}

export async function askServiceForLine(
  options: ServerOptions,
  words: readonly string[],
): Promise<string | undefined> {
  const output = await askService(options, words);
  return output && lastLineOf(output);
}
