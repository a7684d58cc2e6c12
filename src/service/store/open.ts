import { chmodSync, closeSync, openSync } from "node:fs";
import { join } from "node:path";
import { removeTree } from "../../files/disk";
import { ifOwned } from "../../files/sharing";
import { UserError } from "../../model/problem";
import { Database, DatabaseError } from "./database";
import type { ServiceFolder } from "./folder";
import { createStore, type Store } from "./store";
import { importFolders } from "./version-1/folders";

export interface OpenStore {
  store: Store;
  close: () => void;
}

/** The driver would make its files with a mode of its own, which shuts out the group of a shared repository. */
function ensureFile(path: string, mode: number): void {
  closeSync(openSync(path, "a", mode));
  ifOwned(() => chmodSync(path, mode));
}

/** Opens the database, and brings it up to date. The caller must hold the folder's lock. */
export function openStore(folder: ServiceFolder, warn: (message: string) => void): OpenStore {
  const path = join(folder.path, "service.sqlite");
  for (const file of [path, `${path}-wal`]) ensureFile(file, folder.fileMode);
  // The driver's own lock, which a killed process leaves behind.
  removeTree(`${path}.lock`);
  let database: Database | undefined;
  try {
    database = new Database(path);
    const store = createStore(database);
    importFolders(folder.path, store, warn);
    return { store, close: database.close.bind(database) };
  } catch (error) {
    database?.close();
    if (!(error instanceof DatabaseError)) throw error;
    const advice = /not a database|malformed/.test(error.message)
      ? "Put a copy of it back. Or move it away, and run status-git account restore with a saved file."
      : "Check that the disk has room, and that this user may write there.";
    throw new UserError(`${error.message}. ${advice}`, { cause: error });
  }
}
