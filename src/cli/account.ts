import { createReadStream, existsSync, writeFileSync } from "node:fs";
import { Argument, Option, type Command } from "commander";
import { decodeBytes } from "../model/decode";
import { UserError } from "../model/problem";
import { describeSize } from "../model/tree";
import { print, printError } from "../terminal/print";
import { askServiceForLine, runService, serverOptions, type ServerOptions } from "./ask-service";
import { withExamples } from "./help";
import { readAtMost } from "../files/read-at-most";

const NEEDS: Partial<Record<string, string>> = {
  save: "a new file",
  restore: "a file that account save wrote",
  accept: "a handle from status-git account requests",
  reject: "the handle of a follower, or of someone who asks to be one",
  move: "the new account, such as @ann@social.example",
};

async function save(file: string, options: ServerOptions): Promise<void> {
  if (existsSync(file)) throw new UserError(`${file} exists. Name a new file.`);
  const saved = await askServiceForLine(options, ["account", "save"]);
  if (!saved) return;
  writeFileSync(file, `${saved}\n`, { mode: 0o600, flag: "wx" });
  print(`saved ${file}. It holds the account's secret key and private replies, so commit it nowhere.`);
  printError(
    "note: status-git backup FILE keeps more: also your statuses, private posts, follows and tokens.",
  );
}

const MAX_SAVED_BYTES = 256 * 1024 * 1024;

/** The file may be a pipe, as from a program that decrypts it. */
async function readSaved(file: string): Promise<string> {
  const bytes = await readAtMost(createReadStream(file), MAX_SAVED_BYTES);
  if (bytes) return decodeBytes(bytes).text;
  throw new UserError(
    `${file} is over the limit of ${describeSize(MAX_SAVED_BYTES)}. Give ${NEEDS.restore}.`,
  );
}

async function account(action = "show", name: string | undefined, options: ServerOptions): Promise<void> {
  if (NEEDS[action] && !name) throw new UserError(`account ${action} needs ${NEEDS[action]}.`);
  if (action === "save") return save(name ?? "", options);
  const input = action === "restore" ? await readSaved(name ?? "") : "";
  await runService(options, ["account", action, name ?? ""], input);
}

export function addAccountCommand(program: Command): void {
  const command = program
    .command("account")
    .summary("look after the site's fediverse account")
    .description(
      "Show the account and what waits, or list its followers. requests lists who waits to follow, accept lets one in, and reject refuses or removes one. " +
        "save and restore keep its key, followers and responses in a file; status-git backup keeps those and everything else. " +
        "send-deletions tells other servers of many deleted statuses. move asks the followers to follow another account.",
    )
    .addArgument(
      new Argument("[action]").choices([
        "show",
        "followers",
        "requests",
        "accept",
        "reject",
        "save",
        "restore",
        "send-deletions",
        "move",
      ]),
    )
    .argument(
      "[name]",
      "the file to save or restore, or whom to accept or reject; to move, the new account, or nowhere",
    )
    .addOption(new Option("--allow-private-addresses", "for tests").hideHelp())
    .action(account);
  for (const option of serverOptions()) command.addOption(option);
  withExamples(command, "account", "account save ~/account.json", "account move @ann@social.example");
}
