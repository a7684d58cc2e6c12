import { randomUUID } from "node:crypto";
import * as z from "zod/mini";
import { attributeOf, htmlElements, parseHtml } from "../../../foreign/html";
import { cleanAttachment } from "../../../media/attach";
import { measureBytes } from "../../../media/measure";
import { playbackWarning } from "../../../media/video";
import { extensionOf, MEDIA_TYPES } from "../../../model/media";
import type { UnsavedVersion } from "../../../model/picture-versions";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import type { UnsavedAttachment } from "../../../model/write-status";
import { log } from "../../shared/log";
import { invalid } from "../../http/http-error";
import { Records, type StateFolder } from "../../state";

const UPLOAD_DAYS = 7;
const MOST_VERSIONS = 4;

const Upload = z.object({
  extension: z.string(),
  versions: z.array(
    z.object({ width: z.number(), height: z.number(), extension: z.literal(["webp", "jpg"]) }),
  ),
});

export type Media = UnsavedAttachment<Buffer>;

/** Apps call a file anything, such as `blob`, so its stated type stands in for a missing extension. */
async function cleaned(file: File): Promise<Media> {
  const stated = [...MEDIA_TYPES].find(([, type]) => type === file.type)?.[0];
  const bytes = Buffer.from(await file.arrayBuffer());
  if (/^....ftyp(?:hei|hev|mif1(?!.{0,40}avi))/s.test(bytes.toString("latin1", 0, 64)))
    invalid(`cannot attach ${file.name}: the server cannot convert HEIC. Have the app send a JPEG.`);
  const name = MEDIA_TYPES.has(extensionOf(file.name))
    ? file.name
    : `${file.name}.${stated ?? (measureBytes(bytes) ? "jpg" : "")}`;
  const media = cleanAttachment(name, bytes);
  const warning = playbackWarning("an upload", media.content);
  if (warning) log(warning);
  return media;
}

async function versionOf(file: File): Promise<UnsavedVersion> {
  const { extension, content } = await cleaned(file);
  const size = measureBytes(content);
  if (!size || !/^(?:webp|jpe?g)$/.test(extension)) invalid("a smaller version must be a WebP or a JPEG.");
  return { ...size, extension: extension === "webp" ? "webp" : "jpg", content };
}

/** A file as it may be committed: without its metadata, and with the smaller versions that a browser has made. */
export async function mediaOf(file: File, versions: readonly File[] = []): Promise<Media> {
  if (versions.length > MOST_VERSIONS)
    invalid(`a picture can have ${MOST_VERSIONS} smaller versions at most.`);
  return { ...(await cleaned(file)), versions: await Promise.all(versions.map(versionOf)) };
}

/** Files that wait for a status to take them. */
export class Uploads {
  private readonly records: Records<z.infer<typeof Upload>>;
  private readonly base: string;

  constructor(state: StateFolder, siteUrl: string) {
    this.records = new Records(state.folder("uploads"), Upload);
    this.base = `${siteUrl}${SERVICE_ROUTES.media}/`;
  }

  /** Gives its address, which nobody can guess. */
  keep({ extension, content, versions = [] }: Media): string {
    const key = randomUUID();
    this.records.folder.write(key, content);
    for (const [index, version] of versions.entries())
      this.records.folder.write(`${key}.${index}`, version.content);
    this.records.set(key, {
      extension,
      versions: versions.map(({ width, height, extension }) => ({ width, height, extension })),
    });
    return `${this.base}${key}.${extension}`;
  }

  isOurs(url: string): boolean {
    return url.startsWith(this.base);
  }

  /** By the last segment of its address. */
  named(name: string): Media | undefined {
    const key = /^[\da-f-]{36}(?=\.\w+$)/.exec(name)?.[0];
    const [upload, content] = key ? [this.records.get(key), this.records.folder.read(key)] : [];
    if (!upload || !content) return undefined;
    const versions = upload.versions.flatMap((shape, index) => {
      const bytes = this.records.folder.read(`${key}.${index}`);
      return bytes ? { ...shape, content: bytes } : [];
    });
    return { extension: upload.extension, content, versions };
  }

  at(url: string): Media {
    return (
      this.named(url.slice(this.base.length)) ??
      invalid(`${url} is no upload of the last ${UPLOAD_DAYS} days. Upload it again.`)
    );
  }

  /** `text` without the uploads that it embeds, since their addresses do not last, and those as pictures with descriptions. */
  takeFrom(text: string): { text: string; found: { value: string; alt: string }[] } {
    const found: { value: string; alt: string }[] = [];
    if (!text.includes(this.base)) return { text, found };
    const url = `${this.base.replace(/[^\w]/g, "\\$&")}[\\da-f-]{36}\\.\\w+`;
    const embedded = new RegExp(`<[a-z][^<>]*>|!?\\[([^[\\]]*)\\]\\(${url}\\)|${url}`, "gi");
    const rest = text.replace(embedded, (written, label?: string) => {
      const value = new RegExp(url).exec(written)?.[0];
      if (!value) return written;
      const [element] = written.startsWith("<") ? [...htmlElements(parseHtml(written))].slice(-1) : [];
      const alt = label ?? (element && attributeOf(element, "alt")) ?? "";
      const twin = found.find((it) => it.value === value);
      if (twin) twin.alt ||= alt;
      else found.push({ value, alt });
      return "";
    });
    return { text: rest, found };
  }

  tidy(): void {
    this.records.folder.removeOlderThan(UPLOAD_DAYS * 86_400_000);
  }
}
