import { resolve } from "node:path";
import { AuthorChanges } from "../archive/author-changes";
import { WrongInput } from "../archive/container";
import { detectArchive, FORMATS } from "../archive/detect";
import { Findings } from "../archive/findings";
import { Importer, UNREADABLE } from "../archive/importer";
import { LateMedia } from "../archive/late-media";
import { openContainer } from "../archive/open";
import { Placement } from "../archive/placement";
import type { Archive, Destination, ForeignProfile, ImportContext } from "../archive/post";
import { profileChanges, type ProfileChanges } from "../archive/profile-changes";
import { summaryLines } from "../archive/summary";
import type { Tally } from "../archive/tally";
import { BulkCommit } from "../author/git/bulk-commit";
import { IMPORT_SUBJECT } from "../author/git/commit";
import { openWriter } from "../author/git/library-writer";
import type { Workspace } from "../author/git/workspace";
import { bestEffortVersionMaker, type VersionMaker } from "../media/version-maker";
import { counted } from "../model/count";
import { isWebAddress } from "../model/links";
import { publishedRoute } from "../model/routes";
import { codeOf, messageOf, UserError } from "../model/problem";
import { print, printError } from "../terminal/print";
import { startProgress } from "../terminal/progress";
import { askServerForSetting } from "./ask-service";
import { catchUpWithServer } from "./catch-up";
import { warnOfNewTopic } from "./options";

export interface ImportOptions {
  topic?: string;
  unlisted?: boolean;
  restricted?: boolean;
  dryRun?: boolean;
  profile?: boolean;
  replaceProfile?: boolean;
  posts?: boolean;
}

export interface ImportResult {
  tally: Tally;
  isCommitted: boolean;
  /** False if posts were lost. */
  isWhole: boolean;
}

const MANY_STATUSES = 5000;

export interface OpenArchive extends Archive {
  path: string;
  reading: ImportContext;
  profile: ForeignProfile | undefined;
}

/** The caller closes its container. */
export async function openArchive(
  workspace: Workspace,
  path: string,
  options: ImportOptions,
): Promise<OpenArchive> {
  try {
    const reading = {
      container: await openContainer(resolve(path), workspace.gitDirectory, startProgress()),
      findings: new Findings(),
      includeUnlisted: options.unlisted ?? false,
      includeRestricted: options.restricted ?? false,
    };
    const archive = await detectArchive(reading, path);
    if (archive) return { ...archive, path, reading, profile: await archive.account?.readProfile() };
  } catch (error) {
    if (/^E[A-Z]+$/.test(codeOf(error) ?? "")) throw error;
    const advice = error instanceof WrongInput ? "" : " Check that it is a whole, unchanged export.";
    throw new UserError(`cannot import ${path}: ${messageOf(error).replace(/\.$/, "")}.${advice}`);
  }
  throw new UserError(`${path} is in no format that can be imported. Give ${FORMATS}.`);
}

function report(
  { reading: { container, findings }, path }: OpenArchive,
  tally: Tally,
  profile: ProfileChanges | undefined,
  isDryRun: boolean,
): boolean {
  for (const name of container.guessedEncodings) {
    printError(
      `warning ${name}: not UTF-8, so it was read as Windows-1252. If its letters are wrong, undo the import and convert it.`,
    );
  }
  findings.compareTotals();
  const records = tally.records();
  if (records === 0 && !findings.isKnownEmpty && findings.losses.size === 0)
    findings.losses.add(`no posts were found in ${path}. Check that it is a whole, unchanged export.`);
  for (const line of summaryLines(tally, findings, profile, isDryRun)) print(line);
  for (const loss of findings.losses) printError(`error: ${loss}`);
  return findings.losses.size === 0 && tally.leftOut.get(UNREADABLE) !== records;
}

/** A clone learns the site's address from its first post, and an import may come before that. */
async function destinationOf(
  workspace: Workspace,
  placement: Placement,
  topic: string | undefined,
): Promise<Destination> {
  let [url, form] = [await workspace.siteUrl(), await workspace.permalinks()];
  if (!url) {
    const asked = await askServerForSetting(workspace, "status.publicUrl");
    url = asked && isWebAddress(asked) ? asked.replace(/\/$/, "") : undefined;
    if (url && (await askServerForSetting(workspace, "status.permalinks")) === "short") form = "short";
  }
  return {
    url,
    language: (await workspace.siteFields()).language ?? "en",
    routeOf(post) {
      const route = placement.routeOf(post, topic);
      return route && publishedRoute(form, route);
    },
  };
}

function subjectOf({ imported, lateMedia, mended }: Tally, hasProfile: boolean, format: string): string {
  const parts = [
    counted(imported),
    ...(lateMedia.statuses > 0 ? [`media for ${counted(lateMedia.statuses)}`] : []),
    ...(mended > 0 ? [`updates to ${counted(mended)}`] : []),
    ...(hasProfile ? ["the profile"] : []),
  ];
  return `${IMPORT_SUBJECT}${parts.join(" and ")} from ${format}`;
}

/**
 * Imports the posts and the profile as one commit, and prints the summary. With `takesAccount`, the site also becomes
 * the account that the archive's may move to, and a `site.json` that cannot be changed is an error.
 */
export async function runImport(
  workspace: Workspace,
  archive: OpenArchive,
  options: ImportOptions,
  takesAccount = false,
): Promise<ImportResult> {
  const { reading, format } = archive;
  const records = options.posts === false ? [] : archive.records;
  reading.findings.isKnownEmpty ||= options.posts === false;
  const writer = options.dryRun ? undefined : await openWriter(workspace);
  // Pull first, so that posts which another machine has imported or deleted are not imported again.
  await catchUpWithServer(workspace);
  await warnOfNewTopic(workspace, options.topic);
  printError(`reading ${format}…`);

  const [head, progress] = [await workspace.head(), startProgress()];
  const placement = await Placement.of(workspace, head);
  if (archive.account) reading.destination = await destinationOf(workspace, placement, options.topic);
  const versionsOf: VersionMaker = writer
    ? bestEffortVersionMaker((message) => printError(`warning: ${message}`))
    : () => Promise.resolve([]);

  const request = {
    replaces: options.replaceProfile ?? false,
    takesProfile: options.profile !== false,
    takesAccount,
  };
  const offered = request.takesProfile || takesAccount ? archive.profile : undefined;
  let profile = offered && (await profileChanges(workspace, reading, offered, request, versionsOf));
  if (typeof profile === "string") {
    if (takesAccount) throw new UserError(`nothing was imported, as ${profile}, and run this again.`);
    reading.findings.cautions.add(`the profile was not imported, as ${profile}, and import again.`);
    profile = undefined;
  }

  let commit: BulkCommit | undefined;
  const set: BulkCommit["set"] = async (file, content) => {
    if (writer) await (commit ??= new BulkCommit(writer, head)).set(file, content);
  };
  const author = new AuthorChanges(workspace);
  const lateMedia = new LateMedia(reading.container, author, versionsOf);
  const importer = new Importer(reading.container, placement, lateMedia, author, options.topic, {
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
    for (const [file, content] of profile?.files ?? []) await set(file, content);
    await commit?.finish(subjectOf(tally, Boolean(profile?.files.size), format), () =>
      tally.imported >= MANY_STATUSES ? printError("writing the files, which takes a while…") : undefined,
    );
  } finally {
    commit?.abandon();
  }
  const isWhole = report(archive, tally, profile, writer === undefined);
  if (!isWhole) process.exitCode = 1;
  return { tally, isCommitted: commit !== undefined, isWhole };
}
