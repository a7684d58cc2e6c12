// The part of `setup` that happens on the author's machine.
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { commitFiles } from "../author/git/commit";
import { openWriter } from "../author/git/library-writer";
import { Workspace } from "../author/git/workspace";
import { destinationOf, push, remoteOf } from "../author/sync/push";
import { Repository } from "../git/repository";
import { decodeText } from "../model/decode";
import { withField } from "../model/edit-jsonc";
import { parseLenientJson } from "../model/lenient-json";
import { describeProblem, UserError, type Problem } from "../model/problem";
import { SITE_JSON } from "../model/site-json";
import type { Markup } from "../model/status";
import type { Survey } from "../setup/survey";
import { printError } from "../terminal/print";
import { catchUpWithServer } from "./catch-up";
import { startClone } from "./init";
import { parseTarget, type Target } from "./server-shell";

export interface CloneOptions {
  title?: string;
  author?: string;
  language: string;
  markup?: Markup;
  ssh?: string;
  yes?: boolean;
}

export interface Clone {
  directory: string;
  exists: boolean;
}

/** The address by which git reaches the repository. */
export function remoteAddress({ prefix }: Target, { repository }: Survey): string {
  return prefix + (prefix.startsWith("ssh://") ? repository.replaceAll("%", "%25") : repository);
}

async function pushesTo(directory: string, target: Target, survey: Survey): Promise<boolean> {
  const workspace = await Workspace.open(directory);
  const remote = await remoteOf(workspace);
  const address = remote && (await workspace.run(["remote", "get-url", "--push", "--", remote]));
  if (!address || /^(?:https?|git):\/\//.test(address)) return false;
  const { prefix, path } = parseTarget(address.replace(/^file:\/\//, ""));
  const paths = [survey.repository, target.path].flatMap((it) => [it, it.replace(/\.git$/, "")]);
  return prefix === target.prefix && paths.includes(prefix ? path : resolve(directory, path));
}

/** Chooses the clone before anything is changed: the named one, else the one that we are in, else `statuses`. */
export async function findClone(named: string | undefined, target: Target, survey: Survey): Promise<Clone> {
  const around = named === undefined ? await Workspace.open().catch(() => undefined) : undefined;
  const isInClone = around && (await pushesTo(around.directory, target, survey));
  const directory = isInClone ? around.directory : resolve(named ?? "statuses");
  const refuse = (cause: string): never => {
    throw new UserError(`${directory} ${cause}. Name another place for your clone with --directory.`);
  };
  if (!existsSync(join(directory, ".git"))) {
    if (existsSync(directory) && readdirSync(directory).length > 0) refuse("holds other files");
    return { directory, exists: false };
  }
  // An interrupted run may have left a repository with no commit.
  if (!(await new Repository(directory).resolve("HEAD"))) return { directory, exists: false };
  if (!(await pushesTo(directory, target, survey)))
    refuse(`is a repository that does not push to ${remoteAddress(target, survey)}`);
  return { directory, exists: true };
}

/** Git cannot commit without a name and an address. They are stored for this clone alone. */
async function ensureIdentity(repository: Repository, name: string, email: string): Promise<void> {
  for (const [key, value] of Object.entries({ "user.email": email, "user.name": name })) {
    if ((await repository.attempt(["var", "GIT_COMMITTER_IDENT"])).status === 0) return;
    if (await repository.ask(["config", key])) continue;
    await repository.run(["config", key, value]);
    printError(`note: git had no ${key}, so this clone uses ${value}.`);
  }
}

async function commitHandle(workspace: Workspace, handle: string): Promise<void> {
  const [bytes = Buffer.from("{}\n"), problems] = [await workspace.readFile(SITE_JSON), [] as Problem[]];
  if (parseLenientJson(SITE_JSON, bytes, "{}", problems).size === 0 && problems[0])
    throw new UserError(`the handle was not set: ${describeProblem(problems[0])}`);
  if ((await workspace.run(["status", "--porcelain", "--", SITE_JSON])) !== "")
    throw new UserError(
      `the handle was not set, as ${SITE_JSON} has uncommitted changes. Commit them, and run this again.`,
    );
  const before = decodeText(bytes).text;
  const after = withField(before, "handle", handle);
  if (after !== before)
    await commitFiles(await openWriter(workspace), new Map([[SITE_JSON, after]]), "Set the handle");
}

/** Makes the clone if it is missing, and publishes its `site.json`. `handle` is given only if it is to be set. */
export async function prepareClone(
  { directory, exists }: Clone,
  { target, survey, url }: { target: Target; survey: Survey; url: string },
  handle: string | undefined,
  options: CloneOptions,
): Promise<void> {
  const repository = new Repository(directory);
  if (!exists) {
    mkdirSync(directory, { recursive: true });
    await repository.run(["init", "--quiet"]);
    const name = handle ?? survey.user;
    await ensureIdentity(repository, options.author || name, `${name}@${new URL(url).hostname}`);
    const { language, yes } = options;
    const {
      title = yes ? "" : undefined,
      author = yes ? "" : undefined,
      markup = yes ? "plain" : undefined,
    } = options;
    const remote = remoteAddress(target, survey);
    await startClone(directory, { title, author, language, markup, remote, branch: survey.branch });
  }
  if (exists && (options.title ?? options.author ?? options.markup) !== undefined)
    printError(
      `note: --title, --author and --markup are only for a new site. To change yours, edit ${join(directory, SITE_JSON)}, commit and push.`,
    );
  if (options.ssh) await repository.run(["config", "core.sshCommand", options.ssh]);
  await repository.run(["config", "status.publicUrl", url]);
  const formerUrls = survey.site?.settings.formerUrls?.join(" ");
  if (formerUrls) await repository.run(["config", "status.formerUrls", formerUrls]);
  // Commits that the owner has held back are not pushed by a mere upgrade.
  if (!handle && survey.site?.hasBranch) return;

  if (exists && survey.site?.hasBranch) await catchUpWithServer(await Workspace.open(directory));
  const workspace = await Workspace.open(directory);
  const destination = await destinationOf(workspace);
  if (handle) await commitHandle(workspace, handle);
  await push(await openWriter(workspace), destination, printError);
}
