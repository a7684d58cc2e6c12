import type { Command } from "commander";
import { parseUrl } from "../model/parse-url";
import { NO_HANDLE, NOT_RUNNING } from "../model/account";
import { UserError } from "../model/problem";
import { print } from "../terminal/print";
import { askServiceIfAny } from "./ask-service";
import { withExamples } from "./help";
import { addImportOptions } from "./import";
import { applyLists, describeLists, listAt, NEVER_TAKEN, readLists, type Lists } from "./mastodon-lists";
import { noPushOption } from "./options";
import { openArchive, runImport, type ImportOptions, type ImportResult } from "./run-import";
import { Session } from "./session";

type Options = ImportOptions & { push: boolean };

interface Imported extends ImportResult {
  lists: Lists;
  /** The address of the old account's actor. */
  account: string;
}

const RUN_AGAIN = "run this command again";

/** Reads the lists first, so that a bad one is found before anything is changed. */
async function importAll(
  { workspace }: Session,
  path: string,
  listPaths: readonly string[],
  options: Options,
): Promise<Imported> {
  const given = listPaths.map(listAt);
  const archive = await openArchive(workspace, path, options);
  try {
    const account = archive.profile?.account?.id;
    if (!account)
      throw new UserError(
        archive.account
          ? `${path} has no actor.json that names the account. Give the whole archive, or take only its posts with status-git import.`
          : `${path} is ${archive.format}, and no Mastodon archive. Take its posts with status-git import.`,
      );
    const files = [...(archive.account?.lists ?? []), ...given];
    const lists = await readLists(files);
    const result = await runImport(workspace, archive, options, true);
    for (const { kind, name } of files)
      if (NEVER_TAKEN[kind]) print(`not imported: ${name}. ${NEVER_TAKEN[kind]}`);
    if (!files.some(({ kind }) => kind === "follows"))
      print(
        "To follow the same accounts here, download following_accounts.csv too, and name it after the archive.",
      );
    return { ...result, lists, account };
  } finally {
    archive.reading.container.close();
  }
}

/** Returns the whole handle at which the running service answers. */
async function publishedHandle({ workspace }: Session): Promise<string> {
  const answer = await askServiceIfAny(workspace, ["account", "show"]);
  const stop = (cause: string): never => {
    throw new UserError(
      `the posts and the profile are pushed, but ${cause} Then ${RUN_AGAIN} with --no-posts.`,
    );
  };
  if (answer.outcome === "no service")
    return stop("following and being followed need the service. Run status-git setup --service.");
  if (answer.outcome !== "answered")
    return stop(`the service did not answer: ${answer.cause.replace(/\.$/, "")}. Mend that.`);
  if (answer.remarks.includes(NOT_RUNNING)) return stop("the service is not running. Start it.");
  return /^@\S+@\S+$/m.exec(answer.output)?.[0] ?? stop(`the site has no handle. ${NO_HANDLE}`);
}

function lastStep(account: string, handle: string): string {
  return [
    "",
    `This site is ${handle}, and names ${account} as its old account.`,
    "One step is left, which only Mastodon can take. It moves your followers here, and cannot be undone:",
    `  1. Open ${parseUrl(account)?.origin}/settings/migration`,
    `  2. Enter ${handle.slice(1)} as the new account, and confirm with your Mastodon password.`,
    "Then watch them arrive with status-git account followers.",
  ].join("\n");
}

async function leaveMastodon(path: string, listPaths: readonly string[], options: Options): Promise<void> {
  if (/\.csv$/i.test(path))
    throw new UserError(
      `${path} is a list. Name the archive first, and the lists after it. Nothing was changed.`,
    );
  const session = await Session.start({ push: options.push && !options.dryRun });
  const { lists, account, tally, isWhole } = await importAll(session, path, listPaths, options);
  if (options.dryRun) return describeLists(lists).forEach((step) => print(`would ${step}`));
  if (!options.push)
    return print(
      `Not pushed. Look with status-git serve, then ${RUN_AGAIN} with --no-posts in place of --no-push.`,
    );
  if (!isWhole)
    throw new UserError(
      `nothing was pushed, as posts are missing. Give a whole archive, or ${RUN_AGAIN} with --no-posts to go on with what there is.`,
    );
  const hasUnpushed = await session.hasUnpushed();
  if (tally.doubts.size > 0 && hasUnpushed)
    throw new UserError(
      `nothing was pushed, as some posts may not have been public. Delete those that were not, with status-git delete --no-push. Then ${RUN_AGAIN} with --no-posts.`,
    );
  if (hasUnpushed) await session.finish();
  const handle = await publishedHandle(session);
  await applyLists(lists);
  print(lastStep(account, handle));
}

export function addLeaveMastodonCommand(program: Command): void {
  const command = program
    .command("leave-mastodon")
    .summary("bring a whole Mastodon account here")
    .description(
      "Import a Mastodon archive's public posts and profile, name the old account as an alias, and push. " +
        "Then block, mute, follow and bookmark what the lists name, and say how to move your followers. It can be run again.",
    )
    .argument("<archive>", "the archive of your posts")
    .argument("[lists...]", "Mastodon's CSV files, such as following_accounts.csv");
  addImportOptions(command)
    .option("--no-posts", "take none of the posts, as after you have deleted some that were imported")
    .addOption(noPushOption())
    .action(leaveMastodon);
  withExamples(command, "leave-mastodon archive.zip following_accounts.csv");
}
