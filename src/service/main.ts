import { statSync } from "node:fs";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { version } from "../../package.json";
import { createFilesWith, sharingOf } from "../files/sharing";
import { NOT_RUNNING } from "../model/account";
import { UserError } from "../model/problem";
import { readCommandLine } from "../settings/flags";
import { locateRepository } from "../settings/locate";
import { ensureTrusted } from "../settings/ownership";
import { readSettings } from "../settings/settings";
import { print, printError, printFailure } from "../terminal/print";
import { sendCommand } from "./api/control/socket";
import { OWN_TERMINAL } from "./api/control/terminal";
import type { Assembled } from "./assemble";
import { log, logTo } from "./shared/log";
import { lockRepository } from "./single-instance";
import { ServiceFolder } from "./store/folder";

const USAGE = `Usage: node service.js --git-directory REPOSITORY [flags]

Serves the app, Micropub, IndieAuth, ActivityPub and Webmention on loopback,
and releases scheduled drafts.
It takes the hook's settings, from the same flags, environment and git config.

  --service-port PORT         where to listen (default: what status-git install stored)
  --allow-private-addresses   also fetch from loopback and private networks; for tests
  --help, --version

With one of these words, it does what the commands of status-git ask of it, and ends:
  pair [NAME] | token|app-token NAME [SCOPES] | tokens | revoke NAME
  responses waiting|approved|ACTION [ID...] | account [ACTION] | health
  timeline | notifications | following, and the other commands for following and reading`;

/** The commands whose outcome depends on other servers. */
const NEEDS_RUNNING = /^(?:(?:un)?follow|timeline|notifications|like|boost|vote|private)$/;
const READS_INPUT = /^(?:account restore|follow|private (?:post|edit))(?: |$)/;

/** Waits until the database is this process's, and returns the way to release it. Or until `isDone` says that it is not needed. */
async function lockDatabase(
  folder: ServiceFolder,
  isDone?: () => Promise<boolean>,
): Promise<(() => void) | undefined> {
  for (; !(await isDone?.()); await sleep(10 + Math.random() * 60)) {
    const release = folder.tryLock();
    if (release) return release;
  }
  return undefined;
}

async function main(): Promise<void> {
  const { flags, words } = readCommandLine(
    { "allow-private-addresses": { type: "boolean" } },
    { takesWords: true },
  );
  if (flags.help) return print(USAGE);
  if (flags.version) return print(version);
  let location = await locateRepository(
    String(flags["git-directory"] ?? "") || process.env.GIT_DIRECTORY || undefined,
  );
  const { root, gitDirectory } = location;
  await ensureTrusted([root, gitDirectory]);
  if (root !== gitDirectory)
    throw new UserError(
      `${root} has a working tree, which commits would leave behind. Name the bare repository that you push to.`,
    );
  const sharing = sharingOf(location.config.get("core.sharedrepository"), statSync(gitDirectory).gid);
  if (sharing.group !== undefined) createFilesWith(sharing.privateMode);
  const folder = new ServiceFolder(gitDirectory, sharing);
  // Loaded only now, as a command that the running service carries out needs none of it.
  const withService = async <T>(
    release: (() => void) | undefined,
    use: (service: Assembled) => Promise<T>,
  ): Promise<T> => {
    try {
      const service = await (
        await import("./open")
      ).openService(location, flags, readSettings(flags, location), folder);
      return await use(service).finally(service.finish);
    } finally {
      release?.();
    }
  };

  if (words.length > 0) {
    const command = {
      words,
      input: READS_INPUT.test(words.join(" ")) ? await text(process.stdin) : "",
    };
    const release = await lockDatabase(folder, () => sendCommand(folder, command, OWN_TERMINAL));
    if (release)
      await withService(release, async (service) => {
        await service.runCommand(command, OWN_TERMINAL);
        if (NEEDS_RUNNING.test(words[0] ?? "")) printError(NOT_RUNNING);
      });
    return;
  }
  await lockRepository(gitDirectory);
  for (;;) {
    const { servicePort, publicUrl } = readSettings(flags, location);
    if (servicePort === undefined)
      throw new UserError("no port is set. Pass --service-port PORT, or run status-git setup --service.");
    logTo(print);
    const { runService } = await import("./run");
    const release = folder.tryLock();
    if (!release) log("waiting for a command that has the database open");
    const reloads = await withService(release ?? (await lockDatabase(folder)), (service) =>
      runService(service, folder, servicePort, publicUrl),
    );
    if (!reloads) break;
    log("reading the settings again");
    location = await locateRepository(gitDirectory);
  }
  log("stopped");
}

main().catch((error: unknown) => {
  printFailure(error);
  process.exitCode = 1;
});
