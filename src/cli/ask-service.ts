import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Option } from "commander";
import { remoteOf } from "../author/push";
import { Workspace } from "../author/workspace";
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { parseTarget, runOnServer } from "./server-shell";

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

/** Finds the installed service, and the Node that runs it, as git would find the repository. */
const FIND_SERVICE = `
case $repository in "~/"*) repository=$HOME/\${repository#??} ;; esac
[ -e "$repository/HEAD" ] || repository=$repository.git
cd "$repository" 2>/dev/null || { echo "error: there is no repository at \${repository%.git}." >&2; exit 1; }
service=$(git rev-parse --git-path hooks)/status-git-service.cjs || exit 1
node=$(git config status.node)
[ -x "$node" ] || node=node
[ -e "$service" ] || { echo "error: the service is not installed there. Run status-git install with --service PORT." >&2; exit 1; }
`;

async function serverOf({
  repository,
  ssh = process.env.GIT_SSH_COMMAND,
}: ServerOptions): Promise<{ address: string; ssh: string; base: string }> {
  if (repository) return { address: repository, ssh: ssh || "ssh", base: "." };
  const workspace = await Workspace.open();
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
    address,
    ssh: ssh || (await workspace.config("core.sshCommand")) || program || "ssh",
    base: workspace.directory,
  };
}

/** Runs one of the service's owner commands where the repository is. Gives its output, or nothing if it has said why it failed. */
export async function askService(
  options: ServerOptions,
  words: readonly string[],
  inputLine = "",
): Promise<string | undefined> {
  const { address, ssh, base } = await serverOf(options);
  const target = parseTarget(address.startsWith("file://") ? fileURLToPath(address) : address);
  const program = target.sshArguments
    ? `repository=${shellWord(target.path)}${FIND_SERVICE}exec "$node" "$service" --git-directory .`
    : [process.execPath, join(__dirname, "service.js"), "--git-directory", resolve(base, target.path)]
        .map(shellWord)
        .join(" ");
  const flags = options.allowPrivateAddresses ? " --allow-private-addresses" : "";
  const { succeeded, stdout } = await runOnServer(
    target,
    ssh,
    `${program}${flags} -- ${words.map(shellWord).join(" ")} <<'END'\n ${inputLine.replace(/[\r\n]/g, " ")}\nEND\n`,
    "returned",
  );
  if (succeeded) return stdout.trimEnd();
  process.exitCode = 1;
  return undefined;
}

/** For an answer of one line. A login script may have printed others before it. */
export async function askServiceForLine(
  options: ServerOptions,
  words: readonly string[],
): Promise<string | undefined> {
  return (await askService(options, words))?.split("\n").at(-1);
}
