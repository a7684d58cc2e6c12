import { closeSync, openSync, statSync } from "node:fs";
import { join } from "node:path";
import { readPart, removeTree } from "../../files/disk";
import { UserError } from "../../model/problem";
import { Database, DatabaseError } from "./database";
import type { ServiceFolder } from "./folder";
import { createStore, type Store } from "./store";
import { importFolders } from "./version-1/folders";

const SIGNATURE = "SQLite format 3\0";

export interface OpenStore {
  store: Store;
  close: () => void;
}

/** The driver would make its files with a mode of its own, which shuts out the group of a shared repository. */
function ensureFile(path: string, folder: ServiceFolder): void {
  closeSync(openSync(path, "a", folder.fileMode));
  folder.share(path);
}

/** SQLite would refuse such a file too, but it would first delete the log beside it, which holds the latest changes. */
function refuseOtherFormat(path: string): void {
  const start = readPart(path, 0, SIGNATURE.length).toString();
  if (start !== "" && start !== SIGNATURE) throw new DatabaseError(`${path}: file is not a database`);
}

/** Opens the database, and brings it up to date. The caller must hold the folder's lock. */
export function openStore(folder: ServiceFolder, warn: (message: string) => void): OpenStore {
  const path = join(folder.path, "service.sqlite");
  ensureFile(path, folder);
  // The driver's own lock, which a killed process leaves behind.
  removeTree(`${path}.lock`);
  let database: Database | undefined;
  try {
    refuseOtherFormat(path);
    // Beside an empty file, SQLite would delete our log and make its own. Opening the file gives it a header.
    if (statSync(path).size === 0) new Database(path).close();
    ensureFile(`${path}-wal`, folder);
    database = new Database(path);
    const store = createStore(database);
    importFolders(folder.path, store, warn);
    return { store, close: database.close.bind(database) };
  } catch (error) {
    database?.close();
    if (!(error instanceof DatabaseError)) throw error;
    const advice = /not a database|malformed/.test(error.message)
      ? "Move it away, with any service.sqlite-wal beside it. Then put a copy back, or run status-git account restore with a saved file."
      : "Check that the disk has room, and that this user may write there.";
    throw new UserError(`${error.message}. ${advice}`, { cause: error });
  }
}
