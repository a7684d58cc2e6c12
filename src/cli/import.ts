import { resolve } from "node:path";
import type { Command } from "commander";
import { AuthorChanges } from "../archive/author-changes";
import { WrongInput } from "../archive/container";
import { detectArchive, FORMATS } from "../archive/detect";
import { Findings } from "../archive/findings";
import { Importer, UNREADABLE } from "../archive/importer";
import { LateMedia } from "../archive/late-media";
import { openContainer } from "../archive/open";
import { Placement } from "../archive/placement";
import type { Archive, ImportContext } from "../archive/post";
import { summaryLines } from "../archive/summary";
import { BulkCommit } from "../author/git/bulk-commit";
import { IMPORT_SUBJECT } from "../author/git/commit";
import { openWriter } from "../author/git/library-writer";
import { Workspace } from "../author/git/workspace";
import { bestEffortVersionMaker, type VersionMaker } from "../media/version-maker";
import { counted } from "../model/count";
import { codeOf, messageOf, UserError } from "../model/problem";
import { print, printError } from "../terminal/print";
import type { Progress } from "../model/progress";
import { startProgress } from "../terminal/progress";
import { catchUpWithServer } from "./catch-up";
import { withExamples } from "./help";
import { topicOption, warnOfNewTopic } from "./options";

interface Options {
  topic?: string;
  unlisted?: boolean;
  restricted?: boolean;
  dryRun?: boolean;
}

const MANY_STATUSES = 5000;

async function openArchive(
  workspace: Workspace,
  path: string,
  options: Options,
  progress: Progress,
): Promise<[ImportContext, Archive]> {
  try {
    const reading = {
      container: await openContainer(resolve(path), workspace.gitDirectory, progress),
      findings: new Findings(),
      includeUnlisted: options.unlisted ?? false,
      includeRestricted: options.restricted ?? false,
    };
    const archive = await detectArchive(reading, path);
    if (archive) return [reading, archive];
  } catch (error) {
    if (/^E[A-Z]+$/.test(codeOf(error) ?? "")) throw error;
    const advice = error instanceof WrongInput ? "" : " Check that it is a whole, unchanged export.";
    throw new UserError(`cannot import ${path}: ${messageOf(error).replace(/\.$/, "")}.${advice}`);
  }
  throw new UserError(`${path} is in no format that can be imported. Give ${FORMATS}.`);
}

function report(
  { container, findings }: ImportContext,
  { tally }: Importer,
  path: string,
  isDryRun: boolean,
): void {
  for (const name of container.guessedEncodings) {
    printError(
      `warning ${name}: not UTF-8, so it was read as Windows-1252. If its letters are wrong, undo the import and convert it.`,
    );
  }
  findings.compareTotals();
  const records = tally.records();
  if (records === 0 && !findings.isKnownEmpty && findings.losses.size === 0)
    findings.losses.add(`no posts were found in ${path}. Check that it is a whole, unchanged export.`);
  for (const line of summaryLines(tally, findings, isDryRun)) print(line);
  for (const loss of findings.losses) printError(`error: ${loss}`);
  if (findings.losses.size > 0 || tally.leftOut.get(UNREADABLE) === records) process.exitCode = 1;
}

async function importArchive(path: string, options: Options): Promise<void> {
  const progress = startProgress();
  const workspace = await Workspace.open();
  await workspace.branchName();
  const writer = options.dryRun ? undefined : await openWriter(workspace);
  const [reading, { format, records }] = await openArchive(workspace, path, options, progress);
  const { container } = reading;
  // Pull first, so that posts which another machine has imported or deleted are not imported again.
  await catchUpWithServer(workspace);
  await warnOfNewTopic(workspace, options.topic);
  printError(`reading ${format}…`);

  const head = await workspace.head();
  let commit: BulkCommit | undefined;
  const set: BulkCommit["set"] = async (file, content) => {
    if (writer) await (commit ??= new BulkCommit(writer, head)).set(file, content);
  };
  const placement = await Placement.of(workspace, head);
  const versionsOf: VersionMaker = writer
    ? bestEffortVersionMaker((message) => printError(`warning: ${message}`))
    : () => Promise.resolve([]);
  const lateMedia = new LateMedia(container, new AuthorChanges(workspace), versionsOf);
  const importer = new Importer(container, placement, lateMedia, options.topic, {
    set,
    warn: printError,
    versionsOf,
  });
  const { tally } = importer;
  try {
    for await (const record of records) {
      await importer.take(record);
      progress(() => `read ${counted(tally.records(), "record", "records")}…`);
    }
    const media = tally.lateMedia.statuses > 0 ? ` and media for ${counted(tally.lateMedia.statuses)}` : "";
    await commit?.finish(`${IMPORT_SUBJECT}${counted(tally.imported)}${media} from ${format}`, () =>
      tally.imported >= MANY_STATUSES ? printError("writing the files, which takes a while…") : undefined,
    );
  } finally {
    commit?.abandon();
    container.close();
  }
  report(reading, importer, path, writer === undefined);
}

export function addImportCommand(program: Command): void {
  const command = program
    .command("import")
    .summary("bring in posts from another service")
    .description(
      `Import ${FORMATS}, also from a folder, a zip or a tar.gz. Makes one commit, and does not push. Private posts and boosts are left out.`,
    )
    .argument("<path>", "the archive or file")
    .addOption(topicOption("put the posts in a topic, rather than in their months"))
    .option("--unlisted", "take Mastodon's unlisted posts too, as unlisted statuses")
    .option("--restricted", "take the posts of a protected account or a private blog too")
    .option("--dry-run", "only report what would happen")
    .action(importArchive);
  withExamples(command, "import --dry-run ~/Downloads/archive.zip");
}
