import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { isatty } from "node:tty";
import type { Command } from "commander";
import { commitFiles } from "../author/git/commit";
import { identityOf, openWriter } from "../author/git/library-writer";
import { makeSparse } from "../author/git/sparse";
import { StatusIndex } from "../author/statuses/status-index";
import { Workspace } from "../author/git/workspace";
import { Repository } from "../git/repository";
import { DEFAULT_BRANCH, parsePublicUrl } from "../settings/settings";
import { quoted, UserError, type Problem } from "../model/problem";
import { shellWord } from "../model/shell";
import { parseSiteJson, SITE_JSON } from "../model/site-json";
import type { Markup } from "../model/status";
import { print, printError } from "../terminal/print";
import { withExamples } from "./help";
import { line, markupOption } from "./options";

interface Options {
  remote?: string;
  branch: string;
  publicUrl?: string;
  title?: string;
  author?: string;
  language: string;
  markup?: Markup;
  sparse?: boolean;
}

const NO_SUCH_BRANCH = 2;
/** About 10,000 statuses. */
const MANY_OBJECTS = 40_000;

export function hasTerminal(): boolean {
  return isatty(0) && isatty(1);
}

async function askForMissing(options: Options): Promise<void> {
  const terminal = createInterface({ input: process.stdin, output: process.stdout });
  // Unlike `question`, this keeps a line that was typed ahead.
  const lines: AsyncIterator<string, undefined> = terminal[Symbol.asyncIterator]();
  const ask = async (question: string, atEndOfInput?: string): Promise<string> => {
    terminal.setPrompt(question);
    terminal.prompt();
    const { value = atEndOfInput } = await lines.next();
    if (value === undefined)
      throw new UserError("no answer was given. Run this again, or give --title and --author.");
    return line(value);
  };
  try {
    options.title ??= await ask("Title of the site (empty for its host name): ");
    options.author ??= await ask("Your name, as readers see it (may be empty): ");
    while (options.markup === undefined) {
      const answer = await ask("Write in Markdown, with *emphasis*, `code` and lists? (y/N): ", "");
      if (/^(?:y|yes|markdown)$/i.test(answer)) options.markup = "markdown";
      else if (/^(?:n|no|plain|)$/i.test(answer)) options.markup = "plain";
    }
  } finally {
    terminal.close();
  }
}

/** Empty values count as unset, and show what can be filled in. */
function siteJson({ title = "", author, language, markup = "plain" }: Options): string {
  const site = { title, description: "", language, author: author ? { name: author, url: "" } : "", markup };
  const json = `${JSON.stringify(site, null, 2)}\n`;
  const problems: Problem[] = [];
  parseSiteJson(Buffer.from(json), problems);
  if (problems[0]) throw new UserError(problems[0].message.replace(", so it is ignored", ""));
  return json;
}

async function suggestSparse(workspace: Workspace): Promise<void> {
  const packed = /^in-pack: (\d+)$/m.exec(await workspace.run(["count-objects", "-v"]))?.[1];
  if (Number(packed) < MANY_OBJECTS) return;
  const command = `status-git init --sparse ${shellWord(workspace.directory)}`;
  printError(
    `note: this site is large. A clone that checks out only recent statuses is smaller and quicker: ${command}`,
  );
}

/** Makes the index of statuses now, so that the first edit need not wait for it. */
async function indexStatuses(workspace: Workspace): Promise<void> {
  const source = await workspace.committedTree();
  if (source) await StatusIndex.open(workspace, source);
}

async function makeExistingSparse(workspace: Workspace): Promise<void> {
  await makeSparse(workspace, "HEAD");
  await indexStatuses(workspace);
  print(
    `${workspace.directory} now checks out only the look and recent statuses. To undo that: git sparse-checkout disable`,
  );
}

/** Checks out the remote's existing statuses, as on a second machine. A new history would diverge from them. */
async function joinRemote(
  workspace: Workspace,
  remote: string,
  { branch, sparse }: Options,
): Promise<boolean> {
  await workspace.attempt(["remote", "remove", "origin"]);
  await workspace.run(["remote", "add", "--", "origin", existsSync(remote) ? resolve(remote) : remote]);
  await workspace.run(["config", `branch.${branch}.remote`, "origin"]);
  await workspace.run(["config", `branch.${branch}.merge`, `refs/heads/${branch}`]);
  const asker = new Repository(workspace.directory, hasTerminal() ? {} : { GIT_TERMINAL_PROMPT: "0" });
  const { status, stderr } = await asker.attempt([
    "ls-remote",
    "--exit-code",
    "origin",
    `refs/heads/${branch}`,
  ]);
  if (status !== 0) {
    const cause = stderr.split(/\r?\n/, 1).join("");
    if (status !== NO_SUCH_BRANCH)
      printError(
        `warning: ${remote} did not answer (${cause}). If it is new, set it up with status-git install. If it has statuses, remove ${workspace.directory} and run this again once it answers.`,
      );
    return false;
  }
  await asker.run(["fetch", "--quiet", "origin"]);
  const tip = await workspace.run(["rev-parse", `refs/remotes/origin/${branch}`]);
  await (sparse ? makeSparse(workspace, tip) : suggestSparse(workspace));
  await workspace.advance(undefined, tip);
  await indexStatuses(workspace);
  return true;
}

async function commitSiteJson(workspace: Workspace, options: Options): Promise<void> {
  const path = join(workspace.directory, SITE_JSON);
  if (!existsSync(path)) {
    if (hasTerminal()) await askForMissing(options);
    writeFileSync(path, siteJson(options));
  }
  await workspace.run(["update-index", "--add", "--", SITE_JSON]);
  await commitFiles(
    await openWriter(workspace),
    new Map([[SITE_JSON, readFileSync(path)]]),
    "Start the site",
  );
}

/** Returns false if it only converted a clone that was there. */
export async function startClone(directory: string, options: Options): Promise<boolean> {
  const { branch, remote } = options;
  const publicUrl = options.publicUrl && parsePublicUrl(options.publicUrl, "--public-url");
  const here = new Repository(".");
  if ((await here.attempt(["check-ref-format", `refs/heads/${branch}`])).status !== 0) {
    throw new UserError(`${quoted(branch)} cannot be the name of a branch. Choose another.`);
  }
  siteJson(options);
  const repository = new Repository(resolve(directory));
  const isRepository = existsSync(join(directory, ".git"));
  if (isRepository && (await repository.resolve("HEAD"))) {
    if (options.sparse && !remote) {
      await makeExistingSparse(await Workspace.open(repository.directory));
      return false;
    }
    throw new UserError(
      `${repository.directory} is a repository already. Post from it as it is, or name a new directory.`,
    );
  }
  await identityOf(isRepository ? repository : here, "COMMITTER");

  mkdirSync(directory, { recursive: true });
  await repository.run(["init", "--quiet"]);
  const workspace = await Workspace.open(repository.directory);
  await workspace.run(["symbolic-ref", "HEAD", `refs/heads/${branch}`]);
  if (branch !== DEFAULT_BRANCH) await workspace.run(["config", "status.liveBranch", branch]);
  if (publicUrl) await workspace.run(["config", "status.publicUrl", publicUrl]);
  if (remote && (await joinRemote(workspace, remote, options))) {
    print(`fetched the statuses of ${remote} into ${workspace.directory}`);
    if (options.title ?? options.author)
      printError(`warning: the site keeps its title and author. Change them in ${SITE_JSON}.`);
  } else {
    await commitSiteJson(workspace, options);
    if (options.sparse) await makeSparse(workspace, "HEAD");
    print(
      `started ${workspace.directory} on the branch ${branch}. Its title and author are in ${SITE_JSON}.`,
    );
  }
  return true;
}

async function init(directory: string, options: Options): Promise<void> {
  if (await startClone(directory, options))
    print(`Next, in that directory: status-git post ${options.remote ? "" : "--no-push "}"Hello, world."`);
}

export function addInitCommand(program: Command): void {
  const command = program
    .command("init")
    .summary("start a repository of statuses")
    .description(
      "Start an author's repository with a site.json. If the remote has statuses already, fetch those instead.",
    )
    .argument("[directory]", "where to start it", ".")
    .option("--remote <url>", "the bare repository to push to")
    .option("--title <title>", "the title of the site", line)
    .option("--author <name>", "your name, as readers see it", line)
    .option("--language <tag>", "the language that you write in", "en")
    .addOption(markupOption("how you write, unless a post says otherwise (default: plain)"))
    .option("--public-url <url>", "the address of the site, for a remote that does not tell it")
    .option("--branch <name>", "the branch that is published", DEFAULT_BRANCH)
    .option("--sparse", "check out only the look and recent statuses; also converts a clone that you have")
    .action(init);
  withExamples(command, "init statuses --remote me@status.example:status.git");
}
