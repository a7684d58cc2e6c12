// Moves the folders of version 1 into the database.
import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import * as z from "zod/mini";
import { removeTree } from "../../../files/disk";
import { RESPONSES_REF } from "../../../model/account";
import { UserError } from "../../../model/problem";
import { parseResponse, type StrangerResponse } from "../../../model/response";
import { log } from "../../shared/log";
import type { Store } from "../store";
import { announcementOf, importAccount } from "./account";
import { ACCOUNT_KINDS, SCHEMAS, type AccountRecords, type Kind, type RecordOf } from "./records";

const KINDS = Object.keys(SCHEMAS) as Kind[];
const Versioned = z.object({ version: z.literal(1) });

/** An older release opens this folder first. A file in its place makes that fail, where it would start afresh with a new key. */
const BLOCKED_FOLDER = "access";

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

export function hasFolders(path: string): boolean {
  return KINDS.some((kind) => isFolder(join(path, kind)));
}

class Folders {
  constructor(
    private readonly path: string,
    private readonly warn: (message: string) => void,
  ) {}

  bytes(kind: Kind, name: string): Buffer | undefined {
    const file = join(this.path, kind, name);
    return existsSync(file) ? readFileSync(file) : undefined;
  }

  /** Approved responses were kept in git alone. */
  approvedResponse(key: string): StrangerResponse | undefined {
    const file = `${RESPONSES_REF}:${key.slice(0, 2)}/${key}.json`;
    const { status, stdout } = spawnSync("git", ["--git-dir", dirname(this.path), "cat-file", "blob", file]);
    return status === 0 ? parseResponse(stdout.toString()) : undefined;
  }

  /** Each with its key and the time that it was written. One that cannot be read is put aside, and costs no other. */
  *records<Name extends Kind>(
    kind: Name,
  ): Generator<[key: string, record: RecordOf<Name>, writtenAt: number]> {
    const folder = join(this.path, kind);
    for (const name of isFolder(folder) ? readdirSync(folder) : []) {
      if (name.startsWith(".") || !name.endsWith(".json")) continue;
      const record = parseRecord(kind, readFileSync(join(folder, name), "utf8"));
      if (record)
        yield [name.slice(0, -".json".length), record, Math.floor(statSync(join(folder, name)).mtimeMs)];
      else this.putAside(kind, name);
    }
  }

  private putAside(kind: Kind, name: string): void {
    const [file, aside] = [join(this.path, kind, name), join(this.path, "unreadable")];
    // Going on would make a new key, and the followers' servers would no longer know the account.
    if (kind === "key")
      throw new UserError(`${file} is damaged. Put a copy back, or remove it to give the account a new key.`);
    mkdirSync(aside, { recursive: true });
    renameSync(file, join(aside, `${kind}-${name}`));
    this.warn(
      `warning: ${file} is damaged, or from a later release. It was left out, and is now in ${aside}.`,
    );
  }
}

function parseRecord<Name extends Kind>(kind: Name, json: string): RecordOf<Name> | undefined {
  try {
    const stored: unknown = JSON.parse(json);
    Versioned.parse(stored);
    return SCHEMAS[kind].parse(stored) as RecordOf<Name>;
  } catch {
    return undefined;
  }
}

function importUploads(folders: Folders, { uploads }: Store): void {
  for (const [key, { extension, versions: shapes }, writtenAt] of folders.records("uploads")) {
    const content = folders.bytes("uploads", key);
    const versions = shapes.flatMap((shape, index) => {
      const bytes = folders.bytes("uploads", `${key}.${index}`);
      return bytes ? { ...shape, content: bytes } : [];
    });
    if (content) uploads.add(key, { extension, content, versions }, writtenAt);
  }
}

/** The time is kept in the response's row, which is needed before the other approved responses are read from git. */
function importUnreachable(folders: Folders, { responses }: Store): void {
  for (const [key, { since }] of folders.records("unreachable")) {
    const response = folders.approvedResponse(key);
    if (!response) continue;
    responses.put(key, { ...response, isPublic: true }, "approved");
    responses.setUnreachable(key, since);
  }
}

function importQueue(folders: Folders, { announcements, pendingChanges, jobs }: Store): void {
  const queued = new Map([...folders.records("queue")].map(([, job]) => [job.key, job]));
  for (const [, { plan, ...change }] of folders.records("news")) {
    const announcement = plan && announcementOf(plan.told);
    if (announcement) announcements.set(announcement);
    for (const job of plan?.jobs ?? []) queued.set(job.key, job);
    if (!plan?.isFinal) pendingChanges.set(change);
  }
  for (const [key, job] of [...queued].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const finished = new Set(folders.bytes("queue", `${key}.done`)?.toString().split("\n"));
    jobs.add({ ...job, targets: job.targets.filter((it) => !finished.has(JSON.stringify(it))) }, job.created);
  }
}

function importAll(folders: Folders, store: Store): void {
  const account = ACCOUNT_KINDS.map((kind) => {
    const records = [...folders.records(kind)].map(([key, record]) => [key, record] as const);
    return [kind, Object.fromEntries(records)] as const;
  });
  importAccount(store, Object.fromEntries(account) as AccountRecords);
  for (const [hash, grant] of folders.records("access")) store.grants.add(hash, grant);
  for (const [key, attempt, writtenAt] of folders.records("attempts"))
    store.attempts.set(key, attempt, writtenAt);
  for (const [key, { said }, writtenAt] of folders.records("rejected"))
    store.tombstones.addRejection(key, said, writtenAt);
  importUnreachable(folders, store);
  importUploads(folders, store);
  importQueue(folders, store);
}

/**
 * All records go in by one transaction, and the folders are removed only after that. So a kill at any point leaves
 * either the folders or the database whole, and the next start finishes the job.
 */
export function importFolders(path: string, store: Store, warn: (message: string) => void): void {
  const { settings } = store;
  if (hasFolders(path) && !settings.get("hasImportedFiles"))
    store.transaction(() => {
      importAll(new Folders(path, warn), store);
      settings.set("hasImportedFiles", true);
    });
  if (!settings.get("hasImportedFiles")) return;
  for (const kind of KINDS) removeTree(join(path, kind));
  writeFileSync(
    join(path, BLOCKED_FOLDER),
    "The records are now in service.sqlite. Upgrade status-git to use them.\n",
  );
  settings.delete("hasImportedFiles");
  log("moved the service's JSON files into its database");
}
