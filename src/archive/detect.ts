import { extensionOf, isAttachable } from "../model/media";
import { messageOf } from "../model/problem";
import { nameOf } from "../model/tree";
import { MAX_DATA_FILE_BYTES, limitByName, WrongInput } from "./container";
import { Findings } from "./findings";
import { mastodonArchive } from "./mastodon/archive";
import type { Archive, ArchiveRecord, ImportContext } from "./post";
import { formatOf, singleFileArchive, type FileFormat } from "./single-file";
import { dayArchivesOf, dayFilesAmong, timeStreamsArchive } from "./time-streams-read";
import { twitterArchive } from "./twitter/archive";

export const FORMATS =
  "a Mastodon or Twitter/X archive, a Bluesky .car file, a WordPress or Blogger export, a Time Streams day archive, a twtxt file, or an Atom, RSS or JSON Feed file";

const SOURCE = /\.(?:atom|rss|wxr|car)$/i;
const PACKED = /\.(?:zip|tar|t?gz|bz2|xz|7z)$/i;
/** Files never searched for posts. Twitter's scripts hold private messages, and the other types cannot hold posts. */
const NO_SOURCE =
  /\.(?:js|html?|css|csv|svg|woff2?|ttf)$|(?:^|\/)(?:(?:outbox|actor|likes|bookmarks)\.json|baf[a-z2-7]{50,})$/i;

/** Returns the files among `names` that are complete sources by themselves. Unreadable ones are reported. */
async function looseFiles(
  names: readonly string[],
  reading: ImportContext,
): Promise<Map<string, FileFormat>> {
  const { container, findings } = reading;
  const found = new Map<string, FileFormat>();
  for (const name of names) {
    if (isAttachable(extensionOf(name)) || NO_SOURCE.test(name)) continue;
    const isOpened = !PACKED.test(name) && (container.sizeOf(name) ?? 0) <= MAX_DATA_FILE_BYTES;
    const bytes = isOpened ? await container.read(name, MAX_DATA_FILE_BYTES) : undefined;
    const format = bytes && formatOf(bytes);
    // Any log or table can look like twtxt, so among other files it must identify itself.
    const isUnsure =
      format === "twtxt" && !/twtxt/i.test(nameOf(name)) && !/^#\s*(?:nick|url)\s*=/m.test(String(bytes));
    if (!bytes || format === "part" || isUnsure || (!format && SOURCE.test(name)))
      findings.cautions.add(`${name} was not read. If it holds posts, import it by itself.`);
    else if (format) found.set(name, format);
  }
  return found;
}

/** Opens each file. An unreadable one does not stop the others. */
async function openEach(files: ReadonlyMap<string, FileFormat>, reading: ImportContext): Promise<Archive[]> {
  const archives: Archive[] = [];
  for (const [name, format] of files) {
    try {
      const archive = await singleFileArchive(name, format, reading);
      archives.push(archive);
      if (Array.isArray(archive.records) && archive.records.length === 0)
        reading.findings.cautions.add(`no posts were found in ${name}.`);
    } catch (error) {
      if (files.size === 1) throw error;
      reading.findings.losses.add(
        `${name}: ${messageOf(error)}. Mend it or get a new export, and import again.`,
      );
    }
  }
  return archives;
}

function combined(archives: readonly Archive[]): Archive | undefined {
  async function* records(): AsyncGenerator<ArchiveRecord> {
    for (const archive of archives) yield* archive.records;
  }
  const format = [...new Set(archives.map((it) => it.format))].join(" and ");
  const account = archives.find((it) => it.account)?.account;
  return archives.length > 0 ? { format, records: records(), account } : undefined;
}

/** Reports files that were not imported: inside another service's archive, they may not be the author's or public. */
function reportUnread(names: Iterable<string>, { findings }: ImportContext): void {
  for (const name of names)
    findings.cautions.add(`${name} holds posts too, and was not read. Import it by itself.`);
}

async function onlyFile(name: string, reading: ImportContext): Promise<Archive | undefined> {
  const { container } = reading;
  const isOverEveryLimit = (container.sizeOf(name) ?? 0) > MAX_DATA_FILE_BYTES;
  const format = formatOf(
    await container.read(name, isOverEveryLimit ? limitByName(name) : MAX_DATA_FILE_BYTES),
  );
  if (format === "part")
    throw new WrongInput(
      "it looks like one file of an archive. Give the whole archive, with its files as they were named.",
    );
  return format && singleFileArchive(name, format, reading);
}

/** Detects a container's format from its content. Returns undefined if it is none of `FORMATS`. */
export async function detectArchive(reading: ImportContext, path: string): Promise<Archive | undefined> {
  const names = reading.container.names();
  const services = [mastodonArchive(reading), twitterArchive(reading)].filter((it) => it !== undefined);
  const dayFiles = new Set(dayFilesAmong(names));
  const [first] = names;
  if (first !== undefined && names.length === 1 && services.length + dayFiles.size === 0)
    return onlyFile(first, reading);

  const loose = await looseFiles(
    names.filter((name) => !dayFiles.has(name)),
    reading,
  );
  if (services.length > 0) {
    reportUnread([...loose.keys(), ...dayArchivesOf(dayFiles).map((root) => `${root}YYYY/MM/DD`)], reading);
    return combined(services);
  }
  const days = timeStreamsArchive(reading, path);
  if (!days) return combined(await openEach(loose, reading));
  // A blog's uploads can be in dated folders too, including those of private posts.
  const trial = await openEach(loose, { ...reading, findings: new Findings() }).catch(() => []);
  if (trial.some((it) => it.isBlogExport)) {
    reading.findings.cautions.add(
      "the files in dated folders were not read. If they are a day archive, import it by itself.",
    );
    return combined(await openEach(loose, reading));
  }
  reportUnread(loose.keys(), reading);
  return days;
}
