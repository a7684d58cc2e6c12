import { rawEntries } from "../../git/read-trees";
import { oneLine } from "../../model/decode";
import { LINK_MARKUP } from "../../model/links";
import { counted } from "../../model/count";
import { UserError } from "../../model/problem";
import type { StatusFields } from "../../model/status";
import { excerpt } from "../../render/text/excerpt";
import { TREE_MODE, type Entry, type ObjectWriter } from "./object-writer";
import type { Branch } from "./branch";

/** The new entry for each path; `undefined` removes it. Paths are latin1 byte strings, as names need not be UTF-8. */
export type TreeChanges = Map<string, Entry | undefined>;

/** The new content or existing object for each path. `undefined` removes a file or a directory. */
export type FileChanges = Map<string, string | Uint8Array | Entry | undefined>;

/** The subject prefix of an import's commit, and the pattern with which `git log` recognises it. */
export const IMPORT_SUBJECT = "Import ";
export const IMPORT_PATTERN = `^${IMPORT_SUBJECT}.* from `;

async function readTree(branch: Branch, tree: string): Promise<[string, Entry][]> {
  const named = { object: `${tree}^{tree}` };
  const bytes = (await branch.blobs.read([named]))(named);
  return rawEntries(bytes, tree.length / 2).map(({ name, mode, object }) => [name, { mode, object }]);
}

/** Writes `tree` with `changes` applied. Returns undefined if the result is empty. */
export async function changeTree(
  writer: ObjectWriter,
  tree: string | undefined,
  changes: TreeChanges,
): Promise<string | undefined> {
  const entries = new Map(tree ? await readTree(writer.branch, tree) : []);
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

/** Returns a quoted one-line excerpt of a status. */
export function quotedExcerpt({ title, text, id }: StatusFields): string {
  const words = text.slice(0, 2000).replace(LINK_MARKUP, (link, _, label?: string) => label ?? link);
  return `"${excerpt(oneLine(title ?? (words || id)), 50)}"`;
}

export function commitSubject(verb: string, statuses: readonly StatusFields[]): string {
  const [only] = statuses.length === 1 ? statuses : [];
  return `${verb} ${only ? quotedExcerpt(only) : counted(statuses.length)}`;
}

/** Commits `files`, and nothing else, on the writer's branch. */
export async function commitFiles(writer: ObjectWriter, files: FileChanges, message: string): Promise<void> {
  const { branch } = writer;
  const changes: TreeChanges = new Map();
  for (const [path, content] of files) {
    const isNew = typeof content === "string" || content instanceof Uint8Array;
    const entry = isNew ? { mode: "100644", object: await writer.blob(Buffer.from(content)) } : content;
    changes.set(Buffer.from(path).toString("latin1"), entry);
  }
  const head = await branch.head();
  const tree = (await changeTree(writer, head, changes)) ?? (await writer.tree(new Map()));
  await branch.advance(head, await writer.commit(tree, head, message));
}
