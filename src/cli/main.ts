import { Command } from "commander";
import { version } from "../../package.json";
import { printFailure } from "../terminal/print";
import { withExamples } from "./help";

/** Only the command that is named is loaded, as some bring large libraries along. */
const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ["install", async () => (await import("./install")).addInstallCommand],
  ["init", async () => (await import("./init")).addInitCommand],
  ["post", async () => (await import("./post")).addPostCommand],
  ["edit", async () => (await import("./edit")).addEditCommand],
  ["delete", async () => (await import("./delete")).addDeleteCommand],
  ["check", async () => (await import("./check")).addCheckCommand],
  ["serve", async () => (await import("./serve")).addServeCommand],
  ["read", async () => (await import("./read")).addReadCommand],
  ["import", async () => (await import("./import")).addImportCommand],
  ["export", async () => (await import("./export")).addExportCommand],
]);

async function main(): Promise<void> {
  const program = new Command("status-git")
    .description("Publish a personal microblog from git.")
    .version(version)
    .showHelpAfterError("(add --help to see how it is used)");
  withExamples(program, 'post "Hello, world."', "help post");
  const named = COMMANDS.get(process.argv[2] ?? "");
  for (const load of named ? [named] : COMMANDS.values()) (await load())(program);
  await program.parseAsync();
}

main().catch((error: unknown) => {
  printFailure(error);
  process.exitCode = 1;
});
