// The service's own files lie in the git directory, outside every branch, the cache and the public directory.
import { randomUUID } from "node:crypto";
import {
  appendFileSync,
  chmodSync,
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import * as z from "zod/mini";
import { ifOwned, type Sharing } from "../files/sharing";
import { codeOf, UserError } from "../model/problem";

const STATE_VERSION = 1;
const HOUR = 3_600_000;

export class DamagedState extends UserError {}

/** A directory of files that only those who may push can read. Each file is replaced whole, so several processes may share it. */
export class StateFolder {
  private readonly mode: number;

  constructor(
    readonly path: string,
    private readonly sharing: Sharing,
  ) {
    this.mode = sharing.group === undefined ? 0o600 : 0o660;
    const directoryMode = sharing.group === undefined ? 0o700 : 0o2770;
    mkdirSync(path, { recursive: true, mode: directoryMode });
    ifOwned(() => chmodSync(path, directoryMode));
  }

  static of(gitDirectory: string, sharing: Sharing): StateFolder {
    return new StateFolder(join(gitDirectory, "status-git-service"), sharing);
  }

  folder(name: string): StateFolder {
    return new StateFolder(join(this.path, name), this.sharing);
  }

  names(): string[] {
    return readdirSync(this.path).filter((name) => !name.startsWith("."));
  }

  read(name: string): Buffer | undefined {
    try {
      return readFileSync(join(this.path, name));
    } catch (error) {
      if (codeOf(error) === "ENOENT") return undefined;
      throw error;
    }
  }

  write(name: string, content: string | Uint8Array): void {
    const unfinished = join(this.path, `.${randomUUID()}`);
    const file = openSync(unfinished, "wx", this.mode);
    try {
      chmodSync(unfinished, this.mode);
      writeFileSync(file, content);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(unfinished, join(this.path, name));
  }

  /** Not forced to disk, so only for what may be lost in a power cut. */
  append(name: string, line: string): void {
    appendFileSync(join(this.path, name), `${line}\n`, { mode: this.mode });
  }

  /** Changes when any process writes or removes a file here. */
  stamp(): bigint {
    return statSync(this.path, { bigint: true }).mtimeNs;
  }

  /** True for just one of several callers, which is how a code works once. */
  remove(name: string): boolean {
    try {
      unlinkSync(join(this.path, name));
      return true;
    } catch (error) {
      if (codeOf(error) === "ENOENT") return false;
      throw error;
    }
  }

  /** Also removes what a crash left unfinished. */
  removeOlderThan(milliseconds: number): void {
    for (const name of readdirSync(this.path)) {
      const age =
        Date.now() - (statSync(join(this.path, name), { throwIfNoEntry: false })?.mtimeMs ?? Infinity);
      if (age > (name.startsWith(".") ? HOUR : milliseconds)) rmSync(join(this.path, name), { force: true });
    }
  }
}

/** One kind of record, each a JSON file that states its version. */
export class Records<Value extends object> {
  constructor(
    readonly folder: StateFolder,
    readonly schema: z.ZodMiniType<Value>,
  ) {}

  keys(): string[] {
    return this.folder.names().flatMap((name) => /^(.*)\.json$/.exec(name)?.[1] ?? []);
  }

  get(key: string): Value | undefined {
    const bytes = this.folder.read(`${key}.json`);
    if (!bytes) return undefined;
    try {
      const json: unknown = JSON.parse(bytes.toString());
      z.object({ version: z.literal(STATE_VERSION) }).parse(json);
      return this.schema.parse(json);
    } catch {
      throw new DamagedState(
        `${join(this.folder.path, key)}.json is damaged, or from a later release. Upgrade, or remove the file.`,
      );
    }
  }

  set(key: string, value: Value): void {
    this.folder.write(`${key}.json`, `${JSON.stringify({ version: STATE_VERSION, ...value })}\n`);
  }

  delete(key: string): boolean {
    return this.folder.remove(`${key}.json`);
  }

  /** Gives `fallback` for one that cannot be read. */
  getOr(key: string, onDamage: (message: string) => void, fallback: Value | undefined): Value | undefined {
    try {
      return this.get(key);
    } catch (error) {
      if (!(error instanceof DamagedState)) throw error;
      onDamage(error.message);
      return fallback;
    }
  }

  /** One that cannot be read costs no other. */
  *entries(onDamage: (message: string) => void): Generator<[string, Value]> {
    for (const key of this.keys()) {
      const value = this.getOr(key, onDamage, undefined);
      if (value) yield [key, value];
    }
  }
}
