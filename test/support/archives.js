import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readAllStatuses } from "../../src/git/read-statuses";
import { Repository } from "../../src/git/repository";
import { git, lastingScratch, run, scratch, writeFiles } from "./sandbox.js";
import { cli } from "./warm.js";

let empty;

/** A repository with no commit yet. */
export function emptyRepository() {
  if (!empty) git((empty = lastingScratch()), "init", "--quiet", "--initial-branch=live");
  const work = scratch();
  cpSync(empty, work, { recursive: true });
  return work;
}

export function folderOf(files) {
  const directory = scratch();
  writeFiles(directory, files);
  return directory;
}

export function zipOf(files) {
  const [directory, path] = [folderOf(files), join(scratch(), "archive.zip")];
  git(directory, "init", "--quiet");
  git(directory, "add", "--all");
  git(directory, "archive", "--format=zip", "--output", path, git(directory, "write-tree"));
  return path;
}

export function tarOf(files) {
  const path = join(scratch(), "archive.tar.gz");
  run("tar", ["-czf", path, "."], { cwd: folderOf(files) });
  return path;
}

export function fileOf(content, name = "download") {
  return join(folderOf({ [name]: content }), name);
}

/**
 * Returns the committed statuses, oldest first, with their attachments' content. Asserts that the hook finds no
 * problems.
 */
export async function statusesOf(work) {
  const repository = new Repository(work);
  const { statuses, problems } = await readAllStatuses(repository, await repository.resolve("HEAD"));
  if (problems.length > 0) throw new Error(JSON.stringify(problems));
  return statuses.map(({ attachments, directory, ...fields }) => ({
    ...fields,
    attachments: attachments.map(({ extension, description }, index) => {
      return {
        extension,
        description,
        content: readFileSync(
          join(work, directory, `x_status_git_media_${index + 1}.${extension}`),
          "latin1",
        ),
      };
    }),
  }));
}

/** Returns every object in the repository, reachable or not. */
export function objectsOf(work) {
  return git(work, "cat-file", "--batch-all-objects", "--batch");
}

export function textsOf({ statuses }) {
  return statuses.map(({ text }) => text);
}

export async function importing(path, flags = [], work = emptyRepository()) {
  return { ...cli(work, ["import", path, ...flags]), work, statuses: await statusesOf(work) };
}
