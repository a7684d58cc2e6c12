import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Option, type Command } from "commander";
import { QUICK_CHECK } from "../git/quick-check";
import {
  flagOf,
  parseChoice,
  parsePort,
  parsePublicUrl,
  parseXslt,
  SETTINGS,
  variableOf,
  type SettingName,
} from "../settings/settings";
import { LAYOUTS, PERMALINK_FORMS } from "../model/routes";
import { shellWord } from "../model/shell";
import { withExamples } from "./help";
import { parseTarget, runOnServer, sshCommand, type Target } from "./server-shell";

interface Options extends Partial<Record<SettingName, string>> {
  node?: string;
  ssh?: string;
  service?: string;
}

export const END_OF_PROGRAM = "END_OF_STATUS_GIT_PROGRAM";

/** Reads a file of the package, by its path from `dist`. */
export function read(name: string): string {
  return readFileSync(join(__dirname, name), "utf8");
}

/** The start of a script that calls the installer's functions, such as the one that finds Node. */
export function installerFunctions({ path }: Target, node = ""): string {
  const functions = read("../deploy/install.sh").replaceAll("\r\n", "\n");
  return `repository=${shellWord(path)} node=${shellWord(node)}\n${functions}`;
}

/** `last` is the command that sets the script's functions to work. */
export function installScript(target: Target, options: Options, last = "main; print_next_steps"): string {
  const settings = (Object.keys(SETTINGS) as SettingName[]).flatMap((name) => {
    const value = options[name];
    return value ? [`"$1" ${name} ${variableOf(name)} ${shellWord(value)}`] : [];
  });
  return [
    `host=${shellWord(target.prefix)}`,
    `caddyfile=${shellWord(join(__dirname, "../Caddyfile"))}`,
    `quick_check=${shellWord(QUICK_CHECK)}`,
    `each_setting() {\n:\n${settings.join("\n")}\n}`,
    ...["hook", "service"].map(
      (name) => `print_${name}() {\ncat <<'${END_OF_PROGRAM}'\n${read(`${name}.js`)}${END_OF_PROGRAM}\n}`,
    ),
    read("../deploy/install-service.sh").replaceAll("\r\n", "\n"),
    installerFunctions(target, options.node),
    // The script is on standard input, and no command may read that.
    `{ ${last}; } </dev/null\n`,
  ].join("\n");
}

async function install(repository: string, options: Options): Promise<void> {
  const target = parseTarget(repository);
  options.publicUrl &&= parsePublicUrl(options.publicUrl, "--public-url");
  options.layout &&= parseChoice(LAYOUTS, options.layout, "--layout");
  options.permalinks &&= parseChoice(PERMALINK_FORMS, options.permalinks, "--permalinks");
  options.servicePort = options.service || options.servicePort;
  if (options.servicePort) parsePort(options.servicePort, "--service");
  if (options.xslt) parseXslt(options.xslt, "--xslt");
  const ssh = sshCommand(options.ssh);
  if (!(await runOnServer(target, ssh, installScript(target, options), "shown")).succeeded)
    process.exitCode = 1;
}

export function addInstallCommand(program: Command): void {
  const command = program
    .command("install")
    .summary("set up or upgrade the bare repository that publishes")
    .description(
      "Create a bare repository if needed, install the hook in it, and publish what it holds. " +
        "The first time, --public-directory and --public-url are required; after that, stored settings are kept.",
    )
    .argument("<repository>", "a path on this machine, or user@host:path");
  for (const [name, [value, meaning]] of Object.entries(SETTINGS)) {
    command.addOption(
      new Option(`--${flagOf(name)} <${value.toLowerCase()}>`, meaning).hideHelp(name === "servicePort"),
    );
  }
  command
    .option(
      "--service <port>",
      "also install the service, for posting from a phone, on this port of loopback; off removes it",
    )
    .option("--node <path>", "Node on the server (default: searched for)")
    .option("--ssh <command>", "how to run ssh (default: $GIT_SSH_COMMAND, or ssh)")
    .action(install);
  withExamples(
    command,
    "install me@status.example:status.git --public-directory /srv/status/public --public-url https://status.example",
  );
}
