import * as z from "zod/mini";
import { parseTime } from "../../model/time";
import { nameOf } from "../../model/tree";
import { jsonValue } from "../json-records";
import { lenient, optionalText, parsed, type ImportContext } from "../post";
import { kindOf, type FileKind, type TwitterFiles } from "./files";

const Count = z.union([z.string(), z.number()]);
const MonthIndex = z.array(z.object({ file_name: z.string(), tweet_count: Count }));
const Listing = z.object({
  archiveInfo: lenient(z.object({ generationDate: optionalText })),
  dataTypes: z.record(
    z.string(),
    lenient(z.object({ files: z.array(z.object({ fileName: z.string(), count: Count })) })),
  ),
});

/** An archive's description of its own contents. */
export interface Manifest {
  name: string;
  /** When the archive was made. */
  instant?: number;
  /** The files that it lists, named as in the container, whether or not they exist. */
  files: { name: string; count: number }[];
}

/** Reads `manifest.js`, or a monthly archive's `tweet_index.js`. */
export async function readManifest(
  { container, findings }: ImportContext,
  files: TwitterFiles,
): Promise<Manifest | undefined> {
  const { folder } = files;
  const name = files.isMonthly ? `${folder.replace(/[^/]+\/$/, "")}tweet_index.js` : `${folder}manifest.js`;
  if (container.sizeOf(name) === undefined) return undefined;
  const listed = (path: string, count: string | number): Manifest["files"][number] => ({
    name: folder + nameOf(path),
    count: Number(count) || 0,
  });
  try {
    const value = jsonValue(await container.readText(name));
    if (files.isMonthly)
      return { name, files: parsed(MonthIndex, value).map((it) => listed(it.file_name, it.tweet_count)) };
    const { archiveInfo, dataTypes } = parsed(Listing, value);
    return {
      name,
      instant: parseTime(archiveInfo?.generationDate ?? "")?.instant,
      files: Object.values(dataTypes).flatMap(
        (it) => it?.files.map((file) => listed(file.fileName, file.count)) ?? [],
      ),
    };
  } catch {
    findings.cautions.add(`${name} cannot be read, so it is unknown whether the archive is whole.`);
    return undefined;
  }
}

/** How many records the files of one kind should hold, if the archive says. */
export function statedTotal(manifest: Manifest | undefined, kind: FileKind): number | undefined {
  const files = manifest?.files.filter(({ name }) => kindOf(name) === kind) ?? [];
  return files.length > 0 ? files.reduce((sum, { count }) => sum + count, 0) : undefined;
}

/** Reports what the manifest lists but the archive lacks. */
export function checkAgainstManifest(
  { container, findings }: ImportContext,
  manifest: Manifest,
  tweets: number,
): void {
  const absent = manifest.files
    .filter(({ name, count }) => count > 0 && container.sizeOf(name) === undefined)
    .map(({ name }) => name)
    .filter((name) => kindOf(name) === "tweets" || kindOf(name) === "longTexts");
  if (absent.length > 0)
    findings.losses.add(
      `${manifest.name} lists ${absent.join(", ")}, which the archive lacks. Get the whole export, and import again.`,
    );
  const total = statedTotal(manifest, "tweets");
  if (total !== undefined) findings.addTotal(manifest.name, total, tweets);
}
