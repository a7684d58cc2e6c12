import { promises } from "node:fs";
import { dirname, join } from "node:path";
import { writeBlob, writeCommit, writeTree, type CommitObject } from "isomorphic-git";
import { replaceFile } from "../../files/disk";
import type { Repository } from "../../git/repository";
import { UserError } from "../../model/problem";
import { ObjectWriter, typeOf, type Entry } from "./object-writer";
import type { Workspace } from "./workspace";

/** Makes isomorphic-git write atomically. It writes in place otherwise, and would never replace a truncated object. */
const fs = {
  promises: {
    ...promises,
    // Git ignores files with this prefix, and eventually prunes them.
    writeFile: (path: string, object: Uint8Array) =>
      replaceFile(path, [object], { unfinished: join(dirname(path), `tmp_obj_${process.pid}`) }),
  },
};

function parsePerson(line: string): CommitObject["author"] {
  const [, name = "", email = "", time, sign, hours, minutes] =
    /^(.*?) ?<(.*)> (-?\d+) ([+-])(\d\d)(\d\d)$/.exec(line) ?? [];
  const ahead = (Number(hours) * 60 + Number(minutes)) * (sign === "-" ? -1 : 1);
  return { name, email, timestamp: Number(time), timezoneOffset: ahead === 0 ? 0 : -ahead };
}

/** Writes objects with isomorphic-git, to avoid a process for each. It can neither sign nor write unusual names. */
class LibraryWriter extends ObjectWriter<Workspace> {
  private readonly gitdir = dirname(this.branch.objectDirectory);

  override blob(blob: Uint8Array): Promise<string> {
    return writeBlob({ fs, gitdir: this.gitdir, blob });
  }

  override tree(entries: ReadonlyMap<string, Entry>): Promise<string> {
    if (![...entries.keys()].every((name) => /^[ -[\]-~]+$/.test(name))) return super.tree(entries);
    const tree = [...entries].map(([path, { mode, object }]) => ({
      path,
      mode,
      oid: object,
      type: typeOf(mode),
    }));
    return writeTree({ fs, gitdir: this.gitdir, tree });
  }

  override commit(
    tree: string,
    parent: string | undefined,
    message: string,
    author = this.people.author,
  ): Promise<string> {
    if (this.signs) return super.commit(tree, parent, message, author);
    const people = { author: parsePerson(author), committer: parsePerson(this.people.committer) };
    const commit = { tree, parent: parent ? [parent] : [], message: `${message}\n`, ...people };
    return writeCommit({ fs, gitdir: this.gitdir, commit });
  }
}

export async function identityOf(repository: Repository, role: "AUTHOR" | "COMMITTER"): Promise<string> {
  const { status, stdout } = await repository.attempt(["var", `GIT_${role}_IDENT`]);
  if (status === 0) return stdout.toString().trim();
  throw new UserError(
    'git does not know who you are. Run: git config --global user.name "Your Name" && git config --global user.email you@example.com',
  );
}

/** Returns a writer that commits as the author. isomorphic-git is not used with SHA-256 or shared permissions. */
export async function openWriter(workspace: Workspace): Promise<ObjectWriter<Workspace>> {
  const [author, committer, format, shared, signs] = await Promise.all([
    identityOf(workspace, "AUTHOR"),
    identityOf(workspace, "COMMITTER"),
    workspace.config("extensions.objectFormat"),
    workspace.config("core.sharedRepository"),
    workspace.isConfigOn("commit.gpgSign"),
  ]);
  const Writer = (format ?? "sha1") === "sha1" && !shared ? LibraryWriter : ObjectWriter;
  return new Writer(workspace, { author, committer }, signs);
}
