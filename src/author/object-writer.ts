import * as fs from "node:fs";
import { dirname } from "node:path";
import { writeBlob, writeCommit, writeTree, type CommitObject } from "isomorphic-git";
import { Repository } from "../git/repository";
import { UserError } from "../model/problem";
import type { Workspace } from "./workspace";

/** A file or a directory in a tree. */
export interface Entry {
  mode: string;
  object: string;
}

type Person = CommitObject["author"];

export const TREE_MODE = "040000";

function typeOf(mode: string): "tree" | "commit" | "blob" {
  return mode === TREE_MODE ? "tree" : mode === "160000" ? "commit" : "blob";
}

/** Reads `Name <address> 1772446500 +0100`. */
function parsePerson(line: string): Person {
  const [, name = "", email = "", time, sign, hours, minutes] =
    /^(.*?) ?<(.*)> (-?\d+) ([+-])(\d\d)(\d\d)$/.exec(line) ?? [];
  const ahead = (Number(hours) * 60 + Number(minutes)) * (sign === "-" ? -1 : 1);
  return { name, email, timestamp: Number(time), timezoneOffset: ahead === 0 ? 0 : -ahead };
}

export async function identityOf(repository: Repository, role: "AUTHOR" | "COMMITTER"): Promise<string> {
  const { status, stdout } = await repository.attempt(["var", `GIT_${role}_IDENT`]);
  if (status === 0) return stdout.toString().trim();
  throw new UserError(
    'git does not know who you are. Run: git config --global user.name "Your Name" && git config --global user.email you@example.com',
  );
}

/**
 * Writes objects without the index, so that nothing staged can be swept in. isomorphic-git does it,
 * and git itself takes over for what that lacks: SHA-256, shared permissions, signing and unusual names.
 */
export class ObjectWriter {
  private constructor(
    readonly workspace: Workspace,
    /** For the library. Absent where git itself must write. */
    private readonly gitdir: string | undefined,
    private readonly people: { author: string; committer: string },
    private readonly signs: boolean,
  ) {}

  static async open(workspace: Workspace): Promise<ObjectWriter> {
    const [author, committer, format, shared, signs] = await Promise.all([
      identityOf(workspace, "AUTHOR"),
      identityOf(workspace, "COMMITTER"),
      workspace.config("extensions.objectFormat"),
      workspace.config("core.sharedRepository"),
      workspace.isConfigOn("commit.gpgSign"),
    ]);
    const suitsLibrary = (format ?? "sha1") === "sha1" && !shared;
    const gitdir = suitsLibrary ? dirname(workspace.objectDirectory) : undefined;
    return new ObjectWriter(workspace, gitdir, { author, committer }, signs);
  }

  blob(blob: Uint8Array): Promise<string> {
    const { gitdir } = this;
    return gitdir
      ? writeBlob({ fs, gitdir, blob })
      : this.workspace.run(["hash-object", "-w", "--stdin"], blob);
  }

  /** Names are bytes, one to a character. */
  tree(entries: ReadonlyMap<string, Entry>): Promise<string> {
    const { gitdir } = this;
    const tree = [...entries].map(([path, { mode, object }]) => ({
      path,
      mode,
      oid: object,
      type: typeOf(mode),
    }));
    if (gitdir && tree.every(({ path }) => /^[ -[\]-~]+$/.test(path))) {
      return writeTree({ fs, gitdir, tree });
    }
    const records = tree.map(({ mode, type, oid, path }) => `${mode} ${type} ${oid}\t${path}\0`);
    return this.workspace.run(["mktree", "-z"], Buffer.from(records.join(""), "latin1"));
  }

  commit(
    tree: string,
    parent: string | undefined,
    message: string,
    author = this.people.author,
  ): Promise<string> {
    const { gitdir } = this;
    if (gitdir && !this.signs) {
      const people = { author: parsePerson(author), committer: parsePerson(this.people.committer) };
      const commit = { tree, parent: parent ? [parent] : [], message: `${message}\n`, ...people };
      return writeCommit({ fs, gitdir, commit });
    }
    const { name, email } = parsePerson(author);
    const date = `@${author.slice(author.lastIndexOf(">") + 2)}`;
    const variables = { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: date };
    const flags = [...(this.signs ? ["-S"] : []), ...(parent ? ["-p", parent] : [])];
    return new Repository(this.workspace.directory, variables).run(
      ["commit-tree", ...flags, tree],
      `${message}\n`,
    );
  }
}
