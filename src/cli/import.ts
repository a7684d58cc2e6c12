import { Option, type Command } from "commander";
import { FORMATS } from "../archive/detect";
import { Workspace } from "../author/git/workspace";
import { print } from "../terminal/print";
import { withExamples } from "./help";
import { NEVER_TAKEN } from "./mastodon-lists";
import { topicOption } from "./options";
import { openArchive, runImport, type ImportOptions, type OpenArchive } from "./run-import";

const LEAVING = "With the service, status-git leave-mastodon";

/** Names what a Mastodon export holds besides posts and the profile. */
function listLines({ account, profile }: OpenArchive): string[] {
  const lists = account?.lists ?? [];
  const lines = lists.map(
    ({ kind, name }) => `not imported: ${name}. ${NEVER_TAKEN[kind] ?? `${LEAVING} takes it.`}`,
  );
  if (profile?.account && !lists.some(({ kind }) => kind === "follows"))
    lines.push(
      `Whom you follow is in following_accounts.csv, a download of its own. ${LEAVING} takes it, and prepares the move of your followers.`,
    );
  return lines;
}

async function importArchive(path: string, options: ImportOptions): Promise<void> {
  const workspace = await Workspace.open();
  await workspace.branchName();
  const archive = await openArchive(workspace, path, options);
  const { isCommitted } = await runImport(workspace, archive, options).finally(
    archive.reading.container.close,
  );
  for (const line of listLines(archive)) print(line);
  if (isCommitted)
    print("Committed, and not pushed. Look with status-git serve, then publish with git push.");
}

/** The options of every command that imports a Mastodon archive. */
export function addImportOptions(command: Command): Command {
  return command
    .addOption(topicOption("put the posts in a topic, rather than in their months"))
    .option("--unlisted", "take Mastodon's unlisted posts too, as unlisted statuses")
    .addOption(
      new Option(
        "--replace-profile",
        "let Mastodon's profile replace what you have written in site.json",
      ).conflicts("profile"),
    )
    .option("--no-profile", "take none of Mastodon's profile")
    .option("--dry-run", "only report what would happen");
}

export function addImportCommand(program: Command): void {
  const command = program
    .command("import")
    .summary("bring in posts from another service")
    .description(
      `Import ${FORMATS}, also from a folder, a zip or a tar.gz. Makes one commit, and does not push. Private posts and boosts are left out.`,
    )
    .argument("<path>", "the archive or file");
  addImportOptions(command)
    .option("--restricted", "take the posts of a protected account or a private blog too")
    .action(importArchive);
  withExamples(command, "import --dry-run ~/Downloads/archive.zip");
}
