import { Command } from "commander";
import { version } from "../../package.json";
import { printFailure } from "../terminal/print";
import { withExamples } from "./help";

/** By name, in the order of the help. Only the command that is named is loaded, or else all are. */
export type Commands = ReadonlyMap<string, () => Promise<(program: Command) => void>>;

export const EVERYDAY_COMMANDS: Commands = new Map([
  ["post", async () => (await import("./post")).addPostCommand],
  ["edit", async () => (await import("./edit")).addEditCommand],
  ["delete", async () => (await import("./delete")).addDeleteCommand],
  ["publish", async () => (await import("./publish")).addPublishCommand],
]);

export async function runProgram(commands: Commands): Promise<void> {
  try {
    const program = new Command("status-git")
      .description("Publish a personal microblog from git.")
      .version(version)
      .showHelpAfterError("(add --help to see how it is used)");
    withExamples(program, 'post "Hello, world."', "help post");
    // Completion needs the options of all other commands, so it loads them all.
    const named = process.argv[2] === "completion" ? undefined : commands.get(process.argv[2] ?? "");
    for (const load of named ? [named] : commands.values()) (await load())(program);
    await program.parseAsync();
  } catch (error) {
    printFailure(error);
    process.exitCode = 1;
  }
}
