import { rawEntries } from "../git/read-trees";
import { oneLine } from "../model/decode";
import { UserError } from "../model/problem";
import type { StatusFields } from "../model/status";
import { excerpt } from "../render/excerpt";
import { TREE_MODE, type Entry, type ObjectWriter } from "./object-writer";
import { followRecentMonths } from "./sparse";
import type { Workspace } from "./workspace";

/** What each path is to become; nothing removes it. Paths are bytes, one to a character, as names need not be UTF-8. */
export type TreeChanges = Map<string, Entry | undefined>;

/** The content of each file by its path; nothing removes a file or a directory. */
export type FileChanges = ReadonlyMap<string, string | Uint8Array | undefined>;

async function readTree(workspace: Workspace, tree: string): Promise<[string, Entry][]> {
  const named = { object: `${tree}^{tree}` };
  const bytes = (await workspace.blobs.read([named]))(named);
  return rawEntries(bytes, tree.length / 2).map(({ name, mode, object }) => [name, { mode, object }]);
}

/** Writes `tree` with `changes` made. Gives nothing if that leaves it empty. */
export async function changeTree(
  writer: ObjectWriter,
  tree: string | undefined,
  changes: TreeChanges,
): Promise<string | undefined> {
  const entries = new Map(tree ? await readTree(writer.workspace, tree) : []);
  const below = new Map<string, TreeChanges>();
  const set = (name: string, entry: Entry | undefined): void =>
    void (entry ? entries.set(name, entry) : entries.delete(name));
  for (const [path, entry] of changes) {
    const slash = path.indexOf("/");
    const name = slash < 0 ? path : path.slice(0, slash);
    if (slash < 0) set(name, entry);
    else
      below.set(
        name,
        (below.get(name) ?? new Map<string, Entry | undefined>()).set(path.slice(slash + 1), entry),
      );
  }
  for (const [name, inner] of below) {
    const present = entries.get(name);
    if (present && present.mode !== TREE_MODE) {
      if (changes.has(name)) continue;
      throw new UserError(`${name} is a file, where a directory is needed. Move it, and commit that.`);
    }
    const object = await changeTree(writer, present?.object, inner);
    set(name, object === undefined ? undefined : { mode: TREE_MODE, object });
  }
  return entries.size > 0 ? writer.tree(entries) : undefined;
}

export function moveHead(workspace: Workspace, from: string | undefined, to: string): Promise<string> {
  return workspace.run(["update-ref", "-m", "status-git", "HEAD", to, from ?? ""]);
}

/** Checks out `to` in place of `from`. Staged and unstaged work stays as it is, and is never overwritten. */
export async function advance(workspace: Workspace, from: string | undefined, to: string): Promise<void> {
  const start = from ?? (await workspace.emptyTree());
  const switchFiles = ["read-tree", "-m", "-u", start, to];
  if ((await workspace.attempt(switchFiles)).status !== 0) {
    // A file that was only touched counts as changed until git has looked at it again.
    await workspace.attempt(["update-index", "-q", "--refresh"]);
    const { status, stderr } = await workspace.attempt(switchFiles);
    if (status !== 0)
      throw new UserError(`the working tree could not be updated. Mend this first: ${stderr}`);
  }
  try {
    await moveHead(workspace, from, to);
  } catch (error) {
    await workspace.attempt(["read-tree", "-m", "-u", to, start]);
    throw error;
  }
  await followRecentMonths(workspace);
}

export function commitSubject(verb: string, { title, text, id }: StatusFields): string {
  return `${verb} "${excerpt(oneLine(title ?? (text || id)), 50)}"`;
}

/** Commits `files`, and nothing else, on the current branch. */
export async function commitFiles(writer: ObjectWriter, files: FileChanges, message: string): Promise<void> {
  const { workspace } = writer;
  const changes: TreeChanges = new Map();
  for (const [path, content] of files) {
    const object = content === undefined ? undefined : await writer.blob(Buffer.from(content));
    changes.set(
      Buffer.from(path).toString("latin1"),
      object === undefined ? undefined : { mode: "100644", object },
    );
  }
  const head = await workspace.head();
  const tree = (await changeTree(writer, head, changes)) ?? (await writer.tree(new Map()));
  await advance(workspace, head, await writer.commit(tree, head, message));
}
