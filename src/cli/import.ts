import { resolve } from "node:path";
import type { Command } from "commander";
import { WrongInput, type Container } from "../archive/container";
import { detectArchive, FORMATS } from "../archive/detect";
import { Importer, UNREADABLE } from "../archive/importer";
import { openContainer } from "../archive/open";
import { Placement } from "../archive/placement";
import type { Archive } from "../archive/post";
import { BulkCommit } from "../author/bulk-commit";
import { ObjectWriter } from "../author/objects";
import { Workspace } from "../author/workspace";
import { counted, formatNumber } from "../model/count";
import { codeOf, messageOf, UserError } from "../model/problem";
import { print, printError } from "../terminal/print";
import { startProgress, type Progress } from "../terminal/progress";
import { withExamples } from "./help";
import { topicOption } from "./options";

interface Options {
  topic?: string;
  unlisted?: boolean;
  dryRun?: boolean;
}

const MANY_STATUSES = 5000;

async function openArchive(
  workspace: Workspace,
  path: string,
  options: Options,
  progress: Progress,
): Promise<[Container, Archive]> {
  let archive: Archive | undefined;
  try {
    const container = await openContainer(resolve(path), await workspace.gitPath("."), progress);
    archive = await detectArchive(container, path, options.unlisted ?? false);
    if (archive) return [container, archive];
  } catch (error) {
    if (/^E[A-Z]+$/.test(codeOf(error) ?? "")) throw error;
    const advice = error instanceof WrongInput ? "" : " Check that it is a whole, unchanged export.";
    throw new UserError(`cannot import ${path}: ${messageOf(error).replace(/\.$/, "")}.${advice}`);
  }
  throw new UserError(`${path} is in no format that can be imported. Give ${FORMATS}.`);
}

function report(
  { imported, alreadyThere, attachments, missingMedia, leftOut }: Importer,
  isDryRun: boolean,
): void {
  const withMedia = attachments > 0 ? ` with ${counted(attachments, "attachment", "attachments")}` : "";
  print(`${isDryRun ? "would import" : "imported"} ${counted(imported)}${withMedia}`);
  print(`already there: ${formatNumber(alreadyThere)}`);
  print(`left out: ${formatNumber([...leftOut.values()].reduce((sum, count) => sum + count, 0))}`);
  for (const [reason, count] of leftOut) print(`  ${formatNumber(count)} ${reason}`);
  if (missingMedia > 0) print(`media files left out: ${formatNumber(missingMedia)} (see above)`);
  if (missingMedia > 0 && imported > 0 && !isDryRun)
    print("A later import will not add them. If you find them, run git reset --keep HEAD~ and import again.");
  if (imported > 0 && !isDryRun)
    print("Committed, and not pushed. Look with status-git serve, then publish with git push.");
}

async function importArchive(path: string, options: Options): Promise<void> {
  const progress = startProgress();
  const workspace = await Workspace.open();
  await workspace.branch();
  const writer = options.dryRun ? undefined : await ObjectWriter.open(workspace);
  const [container, { format, records }] = await openArchive(workspace, path, options, progress);
  printError(`reading ${format}…`);

  const head = await workspace.head();
  let commit: BulkCommit | undefined;
  const add = async (file: string, content: string | Uint8Array): Promise<void> => {
    if (writer) await (commit ??= new BulkCommit(writer, head)).add(file, content);
  };
  const importer = new Importer(container, await Placement.of(workspace, head), options.topic, {
    add,
    warn: printError,
  });
  let count = 0;
  try {
    for await (const record of records) {
      await importer.take(record);
      count++;
      progress(() => `read ${counted(count, "record", "records")}…`);
    }
    await commit?.finish(`Import ${counted(importer.imported)} from ${format}`, () =>
      importer.imported >= MANY_STATUSES ? printError("writing the files, which takes a while…") : undefined,
    );
  } finally {
    commit?.abandon();
    container.close();
  }
  for (const name of container.guessedAt) {
    printError(
      `warning ${name}: not UTF-8, so it was read as Windows-1252. If its letters are wrong, undo the import and convert it.`,
    );
  }
  report(importer, writer === undefined);
  if (count > 0 && importer.leftOut.get(UNREADABLE) === count) process.exitCode = 1;
}

export function addImportCommand(program: Command): void {
  const command = program
    .command("import")
    .summary("bring in posts from another service")
    .description(
      `Import ${FORMATS}. Makes one commit, and does not push. Private posts and boosts are left out.`,
    )
    .argument("<path>", "the archive or file")
    .addOption(topicOption("put the posts in a topic, rather than in their months"))
    .option("--unlisted", "take Mastodon's unlisted posts too")
    .option("--dry-run", "only report what would happen")
    .action(importArchive);
  withExamples(command, "import --dry-run ~/Downloads/archive.zip");
}
