import { createReadStream, statSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import type { Readable } from "node:stream";
import type { Command } from "commander";
import { settingIn, type Manifest } from "../backup/format";
import type { RestoreRequest } from "../backup/protocol";
import { readArchive, type Verified } from "../backup/read-archive";
import { resultOf } from "../git/repository";
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { DEFAULT_BRANCH, parsePort } from "../settings/settings";
import { print } from "../terminal/print";
import { programScript, readReadyLine } from "./backup-program";
import { withExamples } from "./help";
import { installerFunctions, installScript } from "./install";
import {
  ensureLoggedIn,
  parseTarget,
  runOnServer,
  sshCommand,
  startOnServer,
  withDefaultRepository,
  type Target,
} from "./server-shell";

interface Options {
  publicDirectory?: string;
  buildDirectory?: string;
  service?: string;
  afterPublish: boolean;
  node?: string;
  ssh?: string;
}

const FIND_NODE = "{ check_server; find_node; } </dev/null\n";
/** The installer's other advice is for a new site. */
const INSTALL = 'main; print_installed; [ "$port" != off ] || print_cron_step';

async function verify(file: string): Promise<Verified> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new UserError(`there is no regular file ${file}. Name one that status-git backup wrote.`);
  return readArchive(createReadStream(file), file).catch((error: unknown) => {
    throw error instanceof UserError ? new UserError(`${error.message} Nothing was changed.`) : error;
  });
}

/** Returns whether the repository now holds the backup. If not, the server has said why. */
async function upload(file: string, target: Target, ssh: string, script: string): Promise<boolean> {
  async function* input(): AsyncGenerator<string | Buffer> {
    yield script;
    const output = shell.stdout as Readable;
    const isWanted = (await readReadyLine(output)) !== undefined;
    output.resume();
    if (isWanted) yield* createReadStream(file);
  }
  const shell = startOnServer(target, ssh, input(), ["pipe", "pipe", "inherit"]);
  const { status } = await resultOf(shell, false);
  ensureLoggedIn(target, status);
  return status === 0;
}

function printOutcome(address: string, manifest: Manifest, options: Options): void {
  const [url, branch] = [settingIn(manifest, "status.publicUrl"), settingIn(manifest, "status.liveBranch")];
  const hasService = (options.service ?? settingIn(manifest, "status.servicePort") ?? "off") !== "off";
  const [remote, sshFlag] = [shellWord(address), options.ssh ? ` --ssh ${shellWord(options.ssh)}` : ""];
  const branchFlag = branch && branch !== DEFAULT_BRANCH ? ` --branch ${shellWord(branch)}` : "";
  const lines = [
    `restored ${url ?? "the site"} as it was at ${manifest.createdAt}`,
    "",
    // Setup goes by what the domain answers, and Caddy cannot get a certificate before it leads here.
    "If the server has a new IP address, point the site's domain at it now.",
    hasService
      ? "Next, make sure that the old server's service is stopped. Then set up the web server, and start the service:"
      : "Next, set up the web server:",
    `  status-git setup ${remote}${sshFlag}`,
    `To do that by hand, follow the steps that this prints: status-git install ${remote}`,
    "Setup also makes a clone. Without it, get a new one, or point the one that you have at this repository:",
    `  status-git init statuses --remote ${remote}${branchFlag}`,
    `  git remote set-url origin ${remote}`,
  ];
  lines.forEach(print);
}

async function restore(file: string, written: string, options: Options): Promise<void> {
  const repository = withDefaultRepository(written);
  const target = parseTarget(repository);
  const { publicDirectory, buildDirectory, service: servicePort, node } = options;
  if (servicePort) parsePort(servicePort, "--service");
  const ssh = sshCommand(options.ssh);
  const address = target.sshArguments
    ? repository
    : resolve(repository.startsWith("~/") ? join(homedir(), repository.slice(2)) : repository);
  const { manifest, digest } = await verify(file);

  const request: RestoreRequest = { action: "restore", digest, skipsAfterPublish: !options.afterPublish };
  if (
    !(await upload(file, target, ssh, installerFunctions(target, node) + FIND_NODE + programScript(request)))
  )
    return void (process.exitCode = 1);

  const script = installScript(target, { publicDirectory, buildDirectory, servicePort, node }, INSTALL);
  const { succeeded } = await runOnServer(target, ssh, script, "shown");
  if (!succeeded)
    throw new UserError(
      "the backup is unpacked, but the restore is not finished. Run this command again to finish it, with --public-directory if the site is to go elsewhere. " +
        `If making the public directory needs root, finish with this instead: status-git setup ${shellWord(address)}`,
    );
  printOutcome(address, manifest, options);
}

export function addRestoreCommand(program: Command): void {
  const command = program
    .command("restore")
    .summary("bring a site back from a backup, on an empty server")
    .description(
      "Verify a file of status-git backup, unpack it into a new or empty bare repository, install this release there, and publish the site.",
    )
    .argument("<file>", "a file that status-git backup wrote")
    .argument("<repository>", "user@host, user@host:path, or a path on this machine")
    .option(
      "--public-directory <dir>",
      "the directory that the web server serves (default: as in the backup)",
    )
    .option("--build-directory <dir>", "the cache (default: as in the backup)")
    .option("--service <port>", "the port of the optional service, or off (default: as in the backup)")
    .option("--no-after-publish", "leave out the backup's after-publish command, as for a trial")
    .option("--node <path>", "Node on the server (default: searched for)")
    .option("--ssh <command>", "how to run ssh (default: $GIT_SSH_COMMAND, or ssh)")
    .action(restore);
  withExamples(command, "restore ~/status-backup.tar me@status.example:status.git");
}
