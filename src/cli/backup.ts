import {
  closeSync,
  createReadStream,
  createWriteStream,
  fsyncSync,
  openSync,
  renameSync,
  statSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { isatty } from "node:tty";
import type { Command } from "commander";
import { settingIn } from "../backup/format";
import type { ServerPlaces } from "../backup/protocol";
import { readArchive } from "../backup/read-archive";
import { removeTree } from "../files/disk";
import { tryLock } from "../files/lock";
import { Repository, resultOf } from "../git/repository";
import { LAST_BACKUP } from "../model/health";
import { messageOf, UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { describeSize } from "../model/tree";
import { print, printError } from "../terminal/print";
import { startProgress } from "../terminal/progress";
import { findingScript, serverOf, serverOptions, type Server, type ServerOptions } from "./ask-service";
import { checkedPath, earlierBackup, ensureOutside, ensureSameSite } from "./backup-file";
import { programScript, readReadyLine } from "./backup-program";
import { withExamples } from "./help";
import { ensureLoggedIn, runOnServer, startOnServer } from "./server-shell";

const SIGNALS = ["SIGHUP", "SIGINT", "SIGTERM"];

/** On the server itself, the command may be run in the bare repository. */
async function bareRepositoryHere(): Promise<string | undefined> {
  const { stdout } = await new Repository(".").attempt([
    "rev-parse",
    "--is-bare-repository",
    "--absolute-git-dir",
  ]);
  return /^true\n(.*)\n$/s.exec(stdout.toString())?.[1];
}

async function* withProgress(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const progress = isatty(2) ? startProgress() : undefined;
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    progress?.(() => `received ${describeSize(size)}…`);
    yield chunk;
  }
}

async function download({ target, ssh }: Server, path: string, partial: string): Promise<void> {
  const node = target.sshArguments ? "" : `node=${shellWord(process.execPath)}\n`;
  const script = `${findingScript(target)}${node}repository=$PWD\n${programScript({ action: "backup" })}`;
  const shell = startOnServer(target, ssh, script, ["pipe", "pipe", "inherit"]);
  const [output, ended] = [shell.stdout as Readable, resultOf(shell, false)];
  // Node throws away the unread output of a child that has ended, unless something listens for it.
  output.on("readable", () => undefined);
  try {
    const places = await readReadyLine(output);
    if (places) {
      ensureOutside(path, JSON.parse(places) as ServerPlaces, !target.sshArguments);
      removeTree(partial);
      await pipeline(
        withProgress(output),
        createWriteStream(partial, { flags: "wx", mode: 0o600, flush: true }),
      );
    }
    const { status } = await ended;
    ensureLoggedIn(target, status);
    if (status !== 0 || !places) throw new UserError(`no backup was made, and ${path} is unchanged.`);
  } finally {
    output.destroy();
    await ended;
  }
}

/** A rename outlasts a power cut only once its directory is on disk. Some systems cannot be asked for that. */
function flushDirectory(directory: string): void {
  let file: number | undefined;
  try {
    fsyncSync((file = openSync(directory, "r")));
  } catch {
    // The system writes it soon anyway.
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

async function noteBackup({ target, ssh }: Server, time: string): Promise<void> {
  const write = `echo ${shellWord(time)} >${LAST_BACKUP}.$$ && mv -f ${LAST_BACKUP}.$$ ${LAST_BACKUP}`;
  const script = `${findingScript(target)}${write} || { rm -f ${LAST_BACKUP}.$$; exit 1; }\n`;
  const noting = runOnServer(target, ssh, script, "returned");
  if (!(await noting.catch((error: unknown) => printError(messageOf(error))))?.succeeded)
    printError("warning: the backup is whole, but its time could not be noted on the server.");
}

async function backup(file: string, options: ServerOptions): Promise<void> {
  const repository = options.repository ?? (await bareRepositoryHere());
  const server = await serverOf({ ...options, repository });
  const path = await checkedPath(file, !repository);
  const [directory, hidden] = [dirname(path), `.${basename(path)}`];
  const partial = join(directory, `${hidden}.partial`);
  const release = tryLock(directory, hidden);
  if (!release) throw new UserError(`another backup is being written to ${path}. Wait for it, or stop it.`);
  const cleanUp = (): void => (removeTree(partial), release());
  const interrupt = (): void => (cleanUp(), process.exit(1));
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    const earlier = await earlierBackup(path);
    await download(server, path, partial);
    const { manifest } = await readArchive(createReadStream(partial), "the new backup, which was not kept,");
    if (earlier) ensureSameSite(path, earlier, manifest);
    renameSync(partial, path);
    flushDirectory(directory);
    await noteBackup(server, manifest.createdAt);
    // Cron mails whatever is printed.
    if (!isatty(1)) return;
    const [site, size] = [settingIn(manifest, "status.publicUrl"), describeSize(statSync(path).size)];
    print(`saved ${site ?? "the site"} to ${path} (${size}).`);
    const secrets = manifest.hasDatabase ? "your secret key, private posts and drafts" : "your drafts";
    print(`It holds ${secrets}, so keep it private, and not only on the server.`);
  } finally {
    cleanUp();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

export function addBackupCommand(program: Command): void {
  const command = program
    .command("backup")
    .summary("copy everything that the server holds into one file")
    .description(
      "Write one consistent copy of all that the server holds for the site, while it stays up. " +
        "An earlier backup in the file is replaced only once the new one is verified. " +
        "Outside a terminal it prints nothing unless it fails, so cron can run it.",
    )
    .argument("<file>", "where to write it, outside the clone and the public directory")
    .action(backup);
  for (const option of serverOptions()) command.addOption(option);
  withExamples(
    command,
    "backup ~/status-backup.tar",
    "backup site.tar --repository me@status.example:status.git",
  );
}
