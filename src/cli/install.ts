import { spawn, type ChildProcess, type SpawnOptions } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { QUICK_CHECK } from "../git/quick-check";
import { unboundEnvironment } from "../git/repository";
import {
  flagOf,
  parseChoice,
  parsePublicUrl,
  SETTINGS,
  variableOf,
  type SettingName,
} from "../settings/settings";
import { quoted, UserError } from "../model/problem";
import { LAYOUTS, PERMALINK_FORMS } from "../model/routes";
import { shellWord } from "../model/shell";
import { withExamples } from "./help";

interface Options extends Partial<Record<SettingName, string>> {
  node?: string;
  ssh?: string;
}

interface Target {
  path: string;
  /** What comes before an absolute path in a git remote's address. */
  prefix: string;
  /** The arguments that make ssh reach it. Absent on this machine. */
  sshArguments?: string[];
}

const SSH_FAILED = 255;
const END_OF_HOOK = "END_OF_STATUS_GIT_HOOK";

/** Reads a repository's address as git does. */
function parseTarget(written: string): Target {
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

/** Every value travels inside the script, so no login shell on the server ever parses one. */
function installScript({ path, prefix }: Target, options: Options): string {
  const read = (name: string): string => readFileSync(join(__dirname, name), "utf8");
  const settings = (Object.keys(SETTINGS) as SettingName[]).flatMap((name) => {
    const value = options[name];
    return value ? [`"$1" ${name} ${variableOf(name)} ${shellWord(value)}`] : [];
  });
  return [
    `repository=${shellWord(path)} host=${shellWord(prefix)} node=${shellWord(options.node ?? "")}`,
    `caddyfile=${shellWord(join(__dirname, "../Caddyfile"))}`,
    `quick_check=${shellWord(QUICK_CHECK)}`,
    `each_setting() {\n:\n${settings.join("\n")}\n}`,
    `print_hook() {\ncat <<'${END_OF_HOOK}'\n${read("hook.js")}${END_OF_HOOK}\n}`,
    read("../deploy/install.sh").replaceAll("\r\n", "\n"),
  ].join("\n");
}

function startShell({ sshArguments }: Target, ssh: string): ChildProcess {
  const options: SpawnOptions = { stdio: ["pipe", "inherit", "inherit"], env: unboundEnvironment() };
  return sshArguments
    ? spawn(`${ssh} ${sshArguments.join(" ")} sh -s`, { ...options, shell: true })
    : spawn("sh", ["-s"], options);
}

async function install(repository: string, options: Options): Promise<void> {
  const target = parseTarget(repository);
  options.publicUrl &&= parsePublicUrl(options.publicUrl, "--public-url");
  options.layout &&= parseChoice(LAYOUTS, options.layout, "--layout");
  options.permalinks &&= parseChoice(PERMALINK_FORMS, options.permalinks, "--permalinks");
  const script = installScript(target, options);
  const shell = startShell(target, options.ssh || process.env.GIT_SSH_COMMAND || "ssh");
  shell.stdin?.on("error", () => undefined).end(script);
  const status = await new Promise((resolve, reject) => shell.on("error", reject).on("close", resolve));
  if (status === SSH_FAILED && target.sshArguments) {
    throw new UserError(`could not log in. Check that this works: ssh ${target.sshArguments.join(" ")}`);
  }
  if (status !== 0) process.exitCode = 1;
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
    command.option(`--${flagOf(name)} <${value.toLowerCase()}>`, meaning);
  }
  command
    .option("--node <path>", "Node on the server (default: searched for)")
    .option("--ssh <command>", "how to run ssh (default: $GIT_SSH_COMMAND, or ssh)")
    .action(install);
  withExamples(
    command,
    "install me@status.example:status.git --public-directory /srv/status/public --public-url https://status.example",
  );
}
