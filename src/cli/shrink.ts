import type { Command } from "commander";
import { shrinkPictures } from "../author/statuses/shrink";
import { loadSharp } from "../media/libraries";
import { bestEffortVersionMaker } from "../media/version-maker";
import { counted } from "../model/count";
import { print, printError } from "../terminal/print";
import { startProgress } from "../terminal/progress";
import { withExamples } from "./help";
import { noPushOption } from "./options";
import { Session } from "./session";

async function shrink(options: { push: boolean }): Promise<void> {
  await loadSharp();
  const session = await Session.resume(options);
  const warn = (message: string): void => {
    printError(`warning: ${message}`);
    process.exitCode = 1;
  };
  const versionsOf = bestEffortVersionMaker(warn);
  const { pictures, removed } = await shrinkPictures(session.writer, {
    versionsOf,
    warn,
    progress: startProgress(),
  });
  if (pictures > 0) print(`added smaller versions of ${counted(pictures, "picture", "pictures")}`);
  if (removed > 0) print(`removed ${counted(removed, "version", "versions")} that no page shows`);
  if (pictures + removed > 0) return session.finish();
  print(await session.describeNoChange());
}

export function addShrinkCommand(program: Command): void {
  const command = program
    .command("shrink")
    .summary("add smaller versions to large pictures that have none")
    .description(
      "Commit smaller versions of the large pictures that have none, and push. The originals stay, and no status is marked as edited. Exits 1 if a picture was passed over.",
    )
    .addOption(noPushOption())
    .action(shrink);
  withExamples(command, "shrink", "shrink --no-push");
}
