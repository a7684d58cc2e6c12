import type { Branch } from "./branch";

/** A file or a directory in a tree. */
export interface Entry {
  mode: string;
  object: string;
}

/** A commit's author and committer, in git's format: `Name <address> 1772446500 +0100`. */
export interface People {
  author: string;
  committer: string;
}

export const TREE_MODE = "040000";

export function typeOf(mode: string): "tree" | "commit" | "blob" {
  return mode === TREE_MODE ? "tree" : mode === "160000" ? "commit" : "blob";
}

/** The identity for automatic commits, since git on a server may have no user configured. */
export function serverPeople(): People {
  const person = `status-git <status-git@localhost> ${Math.floor(Date.now() / 1000)} +0000`;
  return { author: person, committer: person };
}

function variablesOf(role: "AUTHOR" | "COMMITTER", person: string): NodeJS.ProcessEnv {
  const [, name, email, date] = /^(.*?) ?<(.*)> (.*)$/.exec(person) ?? [];
  return { [`GIT_${role}_NAME`]: name, [`GIT_${role}_EMAIL`]: email, [`GIT_${role}_DATE`]: `@${date}` };
}

/** Writes objects by running git. It bypasses the index, so that staged changes are never committed by accident. */
export class ObjectWriter<To extends Branch = Branch> {
  constructor(
    readonly branch: To,
    protected readonly people: People,
    protected readonly signs = false,
  ) {}

  blob(blob: Uint8Array): Promise<string> {
    return this.branch.run(["hash-object", "-w", "--stdin"], blob);
  }

  /** Writes a tree. Names are latin1 byte strings. */
  tree(entries: ReadonlyMap<string, Entry>): Promise<string> {
    const records = [...entries].map(
      ([name, { mode, object }]) => `${mode} ${typeOf(mode)} ${object}\t${name}\0`,
    );
    return this.branch.run(["mktree", "-z"], Buffer.from(records.join(""), "latin1"));
  }

  commit(
    tree: string,
    parent: string | undefined,
    message: string,
    author = this.people.author,
  ): Promise<string> {
    const variables = {
      ...variablesOf("AUTHOR", author),
      ...variablesOf("COMMITTER", this.people.committer),
    };
    const flags = [...(this.signs ? ["-S"] : []), ...(parent ? ["-p", parent] : [])];
    return this.branch.with(variables).run(["commit-tree", ...flags, tree], `${message}\n`);
  }
}
