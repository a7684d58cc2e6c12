import { htmlToMarkup } from "../foreign/html-to-markup";
import { linkMarkdown } from "../foreign/link-markup";
import { decodeText } from "../model/decode";
import { extensionOf, MEDIA_TYPES } from "../model/media";
import { isStrayFile, LIMITS, nameOf, parentOf } from "../model/tree";
import { portableName } from "../model/write-status";
import type { Container } from "./container";
import {
  identify,
  lineOf,
  paragraphs,
  parsed,
  timeOf,
  type Archive,
  type ArchiveRecord,
  type ForeignMedia,
  type ForeignPost,
} from "./post";
import { ATTRIBUTES, Description, DESCRIPTION_FILE, OWN_ATTRIBUTES, titleIn } from "./time-streams";

const POST = /^(?:[^/]+\/){0,2}(\d{4})\/(\d\d)\/(\d\d)\/(?:(\d\d)(\d\d)(\d\d)Z-)?([^/]+)$/;
const TEXT_TYPES = /^(?:txt|text|md|markdown|html?|url|uri|uris)$/;

class DayArchive {
  /** The related files of each post. */
  private readonly related = new Map<string, string[]>();

  constructor(private readonly container: Container) {}

  *records(files: readonly string[]): Generator<ArchiveRecord> {
    const posts = files.filter((name) => !nameOf(name).includes("$") && !name.endsWith(ATTRIBUTES));
    for (const post of posts) this.related.set(post, []);
    for (const name of files) {
      const post = `${parentOf(name)}/${nameOf(name).replace(/\$.*/s, "")}`;
      if (post === name || name.endsWith(ATTRIBUTES)) continue;
      const isUsed = MEDIA_TYPES.has(extensionOf(name)) || /\$describedby\.(?:json|txt)$/.test(name);
      if (isUsed && this.related.has(post)) this.related.get(post)?.push(name);
      else yield { where: name, read: () => "related to a post in a way that a status cannot hold" };
    }
    for (const post of posts) yield { where: post, read: () => this.read(post) };
  }

  private async text(name: string): Promise<string | undefined> {
    return this.container.sizeOf(name) === undefined
      ? undefined
      : decodeText(await this.container.readText(name, LIMITS.text + 1)).text;
  }

  private async title(attributesFile: string): Promise<string | undefined> {
    return titleIn((await this.text(attributesFile)) ?? "");
  }

  private media(names: readonly string[]): Promise<ForeignMedia[]> {
    return Promise.all(
      names.map(async (name) => ({ name, description: await this.title(name + ATTRIBUTES) })),
    );
  }

  private async read(post: string): Promise<ForeignPost | string> {
    const type = extensionOf(post);
    const isMedia = MEDIA_TYPES.has(type);
    if (!isMedia && !TEXT_TYPES.test(type)) return "of a type that a status cannot hold";
    const content = isMedia ? "" : ((await this.text(post)) ?? "");
    const title = lineOf(await this.title(post + OWN_ATTRIBUTES));
    const description = await this.text(post + DESCRIPTION_FILE);
    if (!description || !/"format"\s*:\s*"x_status_git_/.test(description))
      return { ...(await this.foreign(post, content)), title };

    const { attachments, created, ...fields } = parsed(Description, JSON.parse(description));
    const media = await this.media(attachments.map((suffix) => post + suffix));
    return { ...fields, ...timeOf(created), text: content, title, media, isOurs: true };
  }

  private async foreign(post: string, content: string): Promise<ForeignPost> {
    const [, year, month, day, hour = "00", minute = "00", second = "00", file = ""] = POST.exec(post) ?? [];
    const time = timeOf(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
    const type = extensionOf(post);
    const described = await this.text(`${post}$describedby.txt`);
    const own = MEDIA_TYPES.has(type) ? [{ name: post, description: described }] : [];
    const related = (this.related.get(post) ?? []).filter((name) => MEDIA_TYPES.has(extensionOf(name)));
    const text = type.startsWith("htm") ? htmlToMarkup(content) : linkMarkdown(content);
    return {
      ...time,
      // Within one second posts run by name, and statuses by this.
      id: `${day}-${portableName(file.replace(/\.[^.]*$/, ""), 50).replaceAll(" ", "-")}`,
      identifier: identify(
        undefined,
        "timestreams",
        time.created,
        file,
        content || String(this.container.sizeOf(post)),
      ).identifier,
      text: paragraphs(text, own.length === 0 ? described : undefined),
      media: [...own, ...(await this.media(related))],
    };
  }
}

export function timeStreamsArchive(container: Container, path: string): Archive | undefined {
  const files = container.names().filter((name) => POST.test(name) && !isStrayFile(nameOf(name)));
  return files.length > 0 || (container.names().length === 0 && /\.timestream\/?$/.test(path))
    ? { format: "a Time Streams day archive", records: new DayArchive(container).records(files) }
    : undefined;
}
