import { mkdirSync, readdirSync, readFileSync } from "node:fs";
import { checksumOf } from "../../files/checksum";
import { removeTree, writePieces } from "../../files/disk";
import { codeOf } from "../../model/problem";
import type { Settings } from "../../settings/settings";
import { StaleCache, type FileReference } from "./cache";

const PREFIX = "status-git-records-";

/** The part of the cache that is loaded on demand. Its files are immutable: a change writes a new one. */
export class RecordFiles {
  private readonly written: number[] = [];
  private readonly replaced: number[] = [];

  /** `nextNumber` is absent on a full build, which starts by removing the old files. */
  constructor(
    private readonly settings: Settings,
    public nextNumber?: number,
  ) {
    if (nextNumber !== undefined) return;
    mkdirSync(settings.buildDirectory, { recursive: true });
    for (const name of readdirSync(settings.buildDirectory))
      if (name.startsWith(PREFIX)) removeTree(`${settings.buildDirectory}/${name}`);
  }

  write(pieces: readonly Uint8Array[]): FileReference {
    const number = this.nextNumber ?? 0;
    this.nextNumber = number + 1;
    this.written.push(number);
    try {
      writePieces(this.pathOf(number), pieces, this.settings.sharing.privateMode);
    } catch (error) {
      // The build directory may be deleted at any time.
      throw codeOf(error) === "ENOENT" ? new StaleCache() : error;
    }
    return [number, checksumOf(pieces)];
  }

  read([number, checksum]: readonly [...FileReference, ...number[]]): Buffer {
    try {
      const bytes = readFileSync(this.pathOf(number));
      if (checksumOf([bytes]) === checksum) return bytes;
    } catch {
      // A file that cannot be read is as useless as a damaged one.
    }
    throw new StaleCache();
  }

  /** Marks a file for removal by `removeUnused`. Until then, this build still compares against it. */
  retire([number]: readonly [...FileReference, ...number[]]): void {
    this.replaced.push(number);
  }

  /** Removes the files that nothing refers to, now that the build has succeeded or failed. */
  removeUnused(outcome: "succeeded" | "failed"): void {
    for (const number of outcome === "succeeded" ? this.replaced : this.written)
      removeTree(this.pathOf(number));
  }

  private pathOf(number: number): string {
    return `${this.settings.buildDirectory}/${PREFIX}${number}`;
  }
}
