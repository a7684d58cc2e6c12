import { Command } from "commander";
import { version } from "../../package.json";
import { printFailure } from "../terminal/print";
import { addCheckCommand } from "./check";
import { addDeleteCommand } from "./delete";
import { addEditCommand } from "./edit";
import { addExportCommand } from "./export";
import { withExamples } from "./help";
import { addImportCommand } from "./import";
import { addInitCommand } from "./init";
import { addInstallCommand } from "./install";
import { addPostCommand } from "./post";
import { addReadCommand } from "./read";
import { addServeCommand } from "./serve";

const program = new Command("status-git")
  .description("Publish a personal microblog from git.")
  .version(version)
  .showHelpAfterError("(add --help to see how it is used)");
withExamples(program, 'post "Hello, world."', "help post");

for (const addCommand of [
  addInstallCommand,
  addInitCommand,
  addPostCommand,
  addEditCommand,
  addDeleteCommand,
  addCheckCommand,
  addServeCommand,
  addReadCommand,
  addImportCommand,
  addExportCommand,
]) {
  addCommand(program);
}

program.parseAsync().catch((error: unknown) => {
  printFailure(error);
  process.exitCode = 1;
});
