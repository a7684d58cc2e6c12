// Checks that x_status_git could build a branch. Its hook empties the public directory before it finds any error.
import { isUtf8 } from "node:buffer";
import { tmpdir } from "node:os";
import { listTree } from "../git/list-tree";
import type { Repository } from "../git/repository";
import { withBlobReader } from "../git/readable-tree";
import { groupByDirectory, isStatusDirectory } from "../model/folders";
import { SHELL_FILES } from "../model/routes";
import { FORMAT_VERSION } from "../model/status";
import { roleOf } from "../model/status-plan";
import { LIMITS, nameOf, type TreeEntry } from "../model/tree";

/** Something that would stop the hook of x_status_git, or make it lose a status. */
export interface Incompatibility {
  path: string;
  /** The cause, then the fix. */
  message: string;
}

const SHELLS = Object.keys(SHELL_FILES).filter((name) => name.endsWith(".html"));
const NEEDED_FILES = new Map([
  ["0=", `Add a file 0=${FORMAT_VERSION} holding ${FORMAT_VERSION}.`],
  ["1=", "Add a file 1=NAME holding the author's address."],
  ["3=", "Add one holding the time."],
  ["4=", "Add one holding an IRI."],
]);

function* checkFileNames(path: string, files: readonly TreeEntry[]): Generator<Incompatibility> {
  const names = files.map((file) => nameOf(file.path));
  const text = names.find((name) => roleOf(name) === "text");
  if (text === undefined) return;
  if (!names.includes("text")) yield { path, message: `it would not see ${text}. Rename that to text.` };
  for (const [prefix, fix] of NEEDED_FILES) {
    const found = names.filter((name) => name.startsWith(prefix));
    if (found.length === 0) yield { path, message: `no ${prefix} file. ${fix}` };
    if (found.length > 1)
      yield { path, message: `it would read any one of ${found.join(", ")}. Remove the others.` };
  }
}

function contentError(name: string, bytes: Buffer): string | undefined {
  if (!isUtf8(bytes)) return "not UTF-8. Save it as UTF-8.";
  const isBadDate = name.startsWith("3=") && !/^\s*\d{4}-\d\d-/.test(bytes.toString("latin1"));
  return isBadDate
    ? "it does not start with its month. Write it like 2026-03-02T10:15:00Z, with no byte-order mark."
    : undefined;
}

export async function findIncompatibilities(
  repository: Repository,
  tree: string,
): Promise<Incompatibility[]> {
  const entries = await listTree(repository, tree, []);
  const directories = groupByDirectory(entries);
  const statuses = [...directories].filter(([directory]) => isStatusDirectory(directory));

  const incompatibilities = SHELLS.filter(
    (name) => !directories.get("")?.some(({ path }) => path === name),
  ).map((path) => ({ path, message: "this shell is missing. Bring it back from git's history." }));
  if (statuses.every(([directory]) => directory.startsWith("topic/")))
    incompatibilities.push({ path: ".", message: "it needs a status that is in no topic. Post one." });
  for (const [directory, files] of statuses) incompatibilities.push(...checkFileNames(directory, files));

  const read = statuses
    .flatMap(([, files]) => files)
    .filter(
      ({ kind, path, size }) =>
        kind === "file" && size <= LIMITS.text && /^(?:text$|[134]=)/.test(nameOf(path)),
    );
  const contentOf = await withBlobReader(repository, tmpdir(), (blobs) => blobs.read(read));
  for (const entry of read) {
    const message = contentError(nameOf(entry.path), contentOf(entry));
    if (message) incompatibilities.push({ path: entry.path, message });
  }
  return incompatibilities;
}
