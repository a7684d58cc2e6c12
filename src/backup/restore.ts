// Fills an empty repository from a backup, on the machine that holds it. `install` then adds the programs and publishes.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { systemPath, unitName } from "../settings/system-paths";
import { removeTree, replaceFile } from "../files/disk";
import { tryLock } from "../files/lock";
import { createFilesWith, sharingOf } from "../files/sharing";
import { listRefsNow } from "../git/list-refs";
import { Repository } from "../git/repository";
import { LAST_BACKUP } from "../model/health";
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { ServiceFolder } from "../service/store/folder";
import { RESTORED_FROM, SERVICE_FOLDER, settingIn, type Manifest } from "./format";
import type { RestoreRequest } from "./protocol";
import { readArchive } from "./read-archive";
import { initLike, Staging } from "./staging";

const STAGING = "status-git-restoring";

/** Settings that describe the old machine, its file system or its installation, and that git or `install` makes anew. */
const OF_OLD_MACHINE =
  /^(?:core\.(?:repositoryformatversion|filemode|bare|ignorecase|precomposeunicode|symlinks|worktree|hookspath|sharedrepository)|(?:extensions|include|includeif)\..*|lfs\.storage|status\.node)$/;
/** If the new repository has these already, they were chosen for the new machine. */
const DIRECTORIES = ["status.publicdirectory", "status.builddirectory"];
/** `install` sets the first once it has succeeded. `git init --shared` sets the second, which the site may not have had. */
const CLEARED = ["status.node", "receive.denynonfastforwards"];

function namesIn(directory: string): string[] {
  return readdirSync(directory).filter((name) => !name.startsWith(STAGING) && name !== "lost+found");
}

async function isEmpty(repository: Repository): Promise<boolean> {
  const { directory } = repository;
  if (!existsSync(directory)) return true;
  if (!statSync(directory).isDirectory()) return false;
  if (namesIn(directory).length === 0) return true;
  const { stdout } = await repository.attempt(["rev-parse", "--is-bare-repository"]);
  if (stdout.toString().trim() !== "true" || listRefsNow(directory).length > 0) return false;
  return !existsSync(join(directory, SERVICE_FOLDER));
}

/** Whether this very backup has been unpacked here, and installing has yet to succeed, which stores `status.node`. */
async function awaitsInstalling(repository: Repository, digest: string): Promise<boolean> {
  const note = join(repository.directory, RESTORED_FROM);
  if (!existsSync(note) || readFileSync(note, "utf8").trim() !== digest) return false;
  return !(await repository.ask(["config", "--local", "status.node"]));
}

async function restoreConfig(repository: Repository, { config, head }: Manifest): Promise<void> {
  const wanted = config.filter(([name]) => !OF_OLD_MACHINE.test(name));
  for (const name of new Set([...wanted.map(([name]) => name), ...CLEARED])) {
    if (DIRECTORIES.includes(name) && (await repository.ask(["config", "--local", name]))) continue;
    await repository.attempt(["config", "--unset-all", name]);
    for (const [key, value] of wanted)
      if (key === name) await repository.run(["config", "--add", name, value]);
  }
  if (head) await repository.run(["symbolic-ref", "HEAD", head]);
}

function moveFiles(staging: Staging, directory: string, manifest: Manifest): void {
  const sharing = sharingOf(settingIn(manifest, "core.sharedRepository"), statSync(directory).gid);
  if (sharing.group !== undefined) createFilesWith(sharing.privateMode);
  const move = (from: string, path: string): void => {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    renameSync(from, join(directory, path));
  };
  const packs = join(staging.directory, "objects/pack");
  for (const name of readdirSync(packs)) move(join(packs, name), `objects/pack/${name}`);
  let folder: ServiceFolder | undefined;
  for (const path of staging.files) {
    if (path.startsWith(`${SERVICE_FOLDER}/`))
      (folder ??= new ServiceFolder(directory, sharing)).share(staging.pathOf(path));
    move(staging.pathOf(path), path);
  }
}

async function unpack(repository: Repository, input: Readable, digest: string): Promise<void> {
  const { directory } = repository;
  const staging = new Staging(join(directory, STAGING));
  const isNew = namesIn(directory).length === 0;
  removeTree(staging.directory);
  mkdirSync(staging.directory, { mode: 0o700 });
  process.once("exit", () => removeTree(staging.directory));
  try {
    const { manifest, digest: received } = await readArchive(
      input,
      "the copy that reached the server",
      staging,
    );
    if (received !== digest) throw new UserError("the backup changed while it was sent. Run this again.");
    await staging.finish();
    if (!isNew && (await repository.emptyTree()) !== (await staging.repository.emptyTree()))
      throw new UserError(`the backup needs a ${manifest.objectFormat} repository. Choose a new path.`);
    if (!(await isEmpty(repository))) throw await notEmpty(repository);

    await initLike(repository, manifest);
    await restoreConfig(repository, manifest);
    moveFiles(staging, directory, manifest);
    const creations = staging.refs.map(([object, name]) => `create ${name}\0${object}\0`);
    await repository.run(["update-ref", "-z", "--stdin"], creations.join(""));
    replaceFile(join(directory, LAST_BACKUP), [`${manifest.createdAt}\n`]);
    replaceFile(join(directory, RESTORED_FROM), [`${digest}\n`]);
  } catch (error) {
    await staging.stop();
    if (isNew) for (const name of namesIn(directory)) removeTree(join(directory, name));
    throw error;
  } finally {
    removeTree(staging.directory);
  }
}

/** Someone who has run setup first must also stop its service, which would keep the port and the moved database. */
async function notEmpty(repository: Repository): Promise<UserError> {
  const { directory } = repository;
  const refusal = `${directory} is not empty, so nothing was changed.`;
  const setting = (name: string): Promise<string | undefined> => repository.ask(["config", "--local", name]);
  const url = existsSync(join(directory, "HEAD")) && (await setting("status.publicUrl"));
  if (!url) return new UserError(`${refusal} Choose a new path, or move it away.`);
  const port = Number(await setting("status.servicePort"));
  const hasUnit = existsSync(systemPath(`/etc/systemd/system/${unitName(port)}`));
  const commands = [
    ...(hasUnit ? [`${process.geteuid?.() === 0 ? "" : "sudo "}systemctl stop ${unitName(port)}`] : []),
    `mv ${shellWord(directory)} "$(mktemp -d ${shellWord(`${directory}.old-XXXX`)})"`,
  ];
  return new UserError(
    `${refusal} It holds the site ${url}. To put the backup in its place, ${port && !hasUnit ? "stop its service, " : ""}` +
      `set it aside on the server as follows, and then run this again:\n  ${commands.join("\n  ")}`,
  );
}

/** `askForBackup` is called only if the content is needed. */
export async function restoreBackup(
  directory: string,
  { digest, skipsAfterPublish }: RestoreRequest,
  askForBackup: () => Readable,
): Promise<void> {
  const repository = new Repository(directory, { GIT_DIR: directory });
  if (!(await awaitsInstalling(repository, digest))) {
    if (!(await isEmpty(repository))) throw await notEmpty(repository);
    const isMade = mkdirSync(directory, { recursive: true }) !== undefined;
    const release = tryLock(directory, STAGING);
    if (!release) throw new UserError(`another restore into ${directory} is under way. Wait for it.`);
    process.once("exit", release);
    try {
      await unpack(repository, askForBackup(), digest);
    } finally {
      release();
      if (isMade && readdirSync(directory).length === 0) rmdirSync(directory);
    }
  }
  if (skipsAfterPublish) await repository.attempt(["config", "--unset-all", "status.afterPublish"]);
}
