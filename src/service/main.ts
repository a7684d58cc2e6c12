import { statSync } from "node:fs";
import { version } from "../../package.json";
import { sharingOf } from "../files/sharing";
import { readCommandLine } from "../settings/flags";
import { locateRepository } from "../settings/locate";
import { ensureTrusted } from "../settings/ownership";
import { readSettings } from "../settings/settings";
import { print, printFailure } from "../terminal/print";
import { Access } from "./access";
import { runOwnerCommand } from "./api/control/access-commands";
import { StateFolder } from "./state";

const USAGE = `Usage: node service.js --git-directory REPOSITORY [flags]

Serves the writing page, Micropub, IndieAuth, ActivityPub and Webmention on loopback,
and releases scheduled drafts.
It takes the hook's settings, from the same flags, environment and git config.

  --service-port PORT         where to listen (default: what status-git install stored)
  --allow-private-addresses   also fetch from loopback and private networks; for tests
  --help, --version

With one of these words, it does what the commands of status-git ask of it, and ends:
  pair [NAME] | token NAME [SCOPES] | tokens | revoke NAME
  responses waiting|approved|ACTION [ID...] | account [ACTION]`;

async function main(): Promise<void> {
  const { flags, words } = readCommandLine(
    { "allow-private-addresses": { type: "boolean" } },
    { takesWords: true },
  );
  if (flags.help) return print(USAGE);
  if (flags.version) return print(version);
  const location = await locateRepository(
    String(flags["git-directory"] ?? "") || process.env.GIT_DIRECTORY || undefined,
  );
  const { root, gitDirectory, config } = location;
  await ensureTrusted([root, gitDirectory]);
  if (words.length === 0) return (await import("./run")).runService(location, flags);
  const [command, ...rest] = words;
  if (command === "responses" || command === "account") {
    const service = await (await import("./service")).openService(location, flags, () => undefined);
    if (command === "account")
      return (await import("./api/control/account-commands")).runAccountCommand(service, rest);
    return (await import("./api/control/responses-commands")).runResponsesCommand(service, rest);
  }
  const state = StateFolder.of(
    gitDirectory,
    sharingOf(config.get("core.sharedrepository"), statSync(gitDirectory).gid),
  );
  runOwnerCommand(new Access(state), words, () => readSettings(flags, location).publicUrl);
}

main().catch((error: unknown) => {
  printFailure(error);
  process.exitCode = 1;
});
