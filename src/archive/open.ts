import {
  closeSync,
  createReadStream,
  lstatSync,
  readdirSync,
  readFileSync,
  readSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import { constants, createGunzip, gunzipSync } from "node:zlib";
import type { Entry, Options, ZipFile } from "yauzl";
import { openScratchFile, readPart } from "../files/disk";
import { decodeBytes } from "../model/decode";
import { UserError } from "../model/problem";
import type { Progress } from "../model/progress";
import { describeSize } from "../model/tree";
import { Container, MAX_DATA_FILE_BYTES, limitByName, WrongInput } from "./container";

/** The highest compression ratio accepted. Real archives are mostly media, which does not compress. */
const MAX_EXPANSION = 100;
/** Files that are one part of an archive, and the other parts that may be next to them. */
const COMPANIONS: [main: RegExp, beside: RegExp][] = [
  [/^outbox\.json$/, /^(?:media_attachments|(?:actor|likes|bookmarks)\.json|(?:avatar|header)\.\w+)$/],
  [
    /^tweets?(?:-part\d+)?\.js$/,
    /^(?:.*(?:tweet|article).*\.js|manifest\.js|protected-history\.js|tweets?_media)$/,
  ],
  [/^feed\.atom$/, /^settings\.csv$/],
  [/\.car$/, /^baf[a-z2-7]{50}|blobs?$/],
];
const TAR_BLOCK = 512;

function addFile(container: Container, name: string, path: string, size: number): void {
  container.add(name, { size, load: () => Promise.resolve(readFileSync(path)) });
}

/** Skips symbolic links, as they could point anywhere. */
function addFolder(container: Container, path: string, prefix: string, wanted = /^(?!\.git$)/): void {
  for (const entry of readdirSync(path, { withFileTypes: true })) {
    const [inner, name] = [join(path, entry.name), prefix + entry.name];
    if (!wanted.test(entry.name.toLowerCase())) continue;
    if (entry.isFile())
      addFile(container, name, inner, lstatSync(inner, { throwIfNoEntry: false })?.size ?? 0);
    if (entry.isDirectory()) addFolder(container, inner, `${name}/`);
  }
}

function expansionGuard(path: string): (size: number) => void {
  let allowance = statSync(path).size * MAX_EXPANSION + MAX_DATA_FILE_BYTES;
  return (size) => {
    if ((allowance -= size) < 0)
      throw new UserError(`it unpacks to more than ${MAX_EXPANSION} times its size`);
  };
}

async function openZip(path: string): Promise<Container> {
  const { open } = await import("yauzl");
  // Names are decoded by us, because yauzl rejects the whole archive at the first invalid one.
  const zip = await promisify<string, Options, ZipFile>(open)(path, {
    lazyEntries: true,
    autoClose: false,
    decodeStrings: false,
  });
  const container = new Container(() => zip.close());
  const openEntry = promisify<Entry, Readable>(zip.openReadStream.bind(zip));
  const spend = expansionGuard(path);
  const add = (entry: Entry): void => {
    const name = decodeBytes(entry.fileName as unknown as Buffer).text;
    const isLink = ((entry.externalFileAttributes >>> 16) & 0o170000) === 0o120000;
    const size = entry.uncompressedSize;
    if (isLink || name.endsWith("/")) return;
    if (size <= MAX_DATA_FILE_BYTES) spend(size);
    container.add(name, { size, load: async () => buffer(await openEntry(entry)) });
  };
  await new Promise((resolve, reject) => {
    zip.on("end", resolve).on("error", reject);
    zip.on("entry", (entry: Entry) => {
      try {
        add(entry);
        zip.readEntry();
      } catch (error) {
        zip.emit("error", error);
      }
    });
    zip.readEntry();
  });
  return container;
}

/** Tar has no random access, so its members are copied one after another into a temporary file. */
async function openTar(
  path: string,
  isCompressed: boolean,
  scratchDirectory: string,
  progress: Progress,
): Promise<Container> {
  const extract = (await import("tar-stream")).extract();
  const scratch = openScratchFile(scratchDirectory);
  const container = new Container(() => closeSync(scratch));
  const spend = expansionGuard(path);
  let end = 0;
  const unpack = async (): Promise<void> => {
    for await (const entry of extract) {
      const { name, type, linkname, size = 0 } = entry.header;
      const [start, isKept] = [end, type === "file" && size <= MAX_DATA_FILE_BYTES];
      spend(size + TAR_BLOCK);
      for await (const chunk of entry as AsyncIterable<Buffer>) if (isKept) writeFileSync(scratch, chunk);
      if (isKept) end += size;
      const load = (): Promise<Buffer> => {
        const bytes = Buffer.allocUnsafe(size);
        return Promise.resolve(bytes.subarray(0, readSync(scratch, bytes, 0, size, start)));
      };
      if (type === "file") container.add(name, { size, load });
      if (type === "link" && linkname) container.addHardLink(name, linkname);
      progress(() => `unpacked ${end >> 20} MiB…`);
    }
  };
  await Promise.all([
    pipeline([createReadStream(path), ...(isCompressed ? [createGunzip()] : []), extract]),
    unpack(),
  ]);
  return container;
}

function isTar(start: Buffer): boolean {
  return /^[^]{257}ustar(?:\0| {2}\0)|^\0{512}/.test(start.toString("latin1", 0, TAR_BLOCK));
}

/** Returns the first decompressed bytes of a gzip file. */
function unzippedStart(path: string): Buffer {
  return gunzipSync(readPart(path, 0, 1 << 14), { finishFlush: constants.Z_SYNC_FLUSH });
}

function gunzipFile(path: string, name: string, size: number): Buffer {
  try {
    if (size <= MAX_DATA_FILE_BYTES)
      return gunzipSync(readFileSync(path), { maxOutputLength: MAX_DATA_FILE_BYTES });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_BUFFER_TOO_LARGE") throw error;
  }
  throw new UserError(`${name} unpacks to more than the limit of ${describeSize(limitByName(name))}`);
}

function openSingleFile(path: string, size: number, isCompressed: boolean): Container {
  const container = new Container();
  const name = isCompressed ? basename(path).replace(/(?<=.)\.gz$/i, "") : basename(path);
  const beside = COMPANIONS.find(([main]) => main.test(name.toLowerCase()))?.[1];
  if (beside) addFolder(container, dirname(path), "", beside);
  if (isCompressed) {
    const bytes = gunzipFile(path, name, size);
    container.add(name, { size: bytes.length, load: () => Promise.resolve(bytes) });
  } else {
    addFile(container, name, path, size);
  }
  return container;
}

/** Opens a folder, a zip, a tar, or a single file, the last two perhaps gzipped, telling them apart by content. */
export async function openContainer(
  path: string,
  scratchDirectory: string,
  progress: Progress,
): Promise<Container> {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new WrongInput("there is no such file or folder. Check the path.");
  if (!stats.isDirectory() && !stats.isFile())
    throw new WrongInput("it is a pipe or a device. Save it as a file first.");
  if (stats.isDirectory()) {
    const container = new Container();
    addFolder(container, path, "");
    return container;
  }
  const start = readPart(path, 0, TAR_BLOCK);
  if (start.toString("latin1", 0, 2) === "PK") return openZip(path);
  const isCompressed = start[0] === 0x1f && start[1] === 0x8b;
  return isTar(isCompressed ? unzippedStart(path) : start)
    ? openTar(path, isCompressed, scratchDirectory, progress)
    : openSingleFile(path, stats.size, isCompressed);
}
