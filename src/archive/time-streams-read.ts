import { words } from "../foreign/blocks";
import { markdownPassage } from "../foreign/markdown-source";
import {
  htmlPassage,
  inlinePassage,
  joinPassages,
  markdownLinksPassage,
  type Passage,
} from "../foreign/passage";
import { counted } from "../model/count";
import { decodeBytes, decodeText, withoutForbiddenCharacters } from "../model/decode";
import { extensionOf, isAttachable } from "../model/media";
import { quoted, UserError } from "../model/problem";
import { parseStatusRoute } from "../model/routes";
import { parseTime } from "../model/time";
import { LIMITS, nameOf, parentOf } from "../model/tree";
import { portableName } from "../model/write-status";
import type { Container } from "./container";
import type { Findings } from "./findings";
import { frontMatterOf, withholds } from "./front-matter";
import {
  identify,
  lineOf,
  parsed,
  timeOf,
  type Archive,
  type ArchiveRecord,
  type ForeignMedia,
  type ForeignPost,
  type Outcome,
  type ImportContext,
} from "./post";
import { ATTRIBUTES, Description, DESCRIPTION_FILE, OWN_ATTRIBUTES, titleIn } from "./time-streams";
import { textFieldsOf } from "./status-text";

const POST = /(?<=^|\/)(\d{4})\/(\d\d)\/(\d\d)\/(?:(\d\d)(\d\d)(\d\d)Z-)?([^/]+)$/;
const TEXT_TYPES = /^(?:txt|text|md|markdown|html?|url|uri|uris)$/;

async function passageOf(type: string, content: string): Promise<Passage> {
  if (type === "md" || type === "markdown") return markdownPassage(content);
  return type.startsWith("htm") ? htmlPassage(content) : markdownLinksPassage([words(content)]);
}

function editTime(written: string): string {
  const time = parseTime(written);
  if (!time) throw new UserError(`edited is ${quoted(written)}, which is ambiguous or no real time`);
  return time.created;
}

function formerRoute(written: string): string {
  const route = parseStatusRoute(written);
  if (!route) throw new UserError(`movedFrom holds ${quoted(written)}, which is no status's route`);
  return route;
}

class DayArchive {
  /** The related files of each post. */
  private readonly related = new Map<string, string[]>();

  /** The related files of imported posts that a status cannot hold. */
  private readonly unused: string[] = [];

  private readonly withFrontMatter: string[] = [];

  constructor(private readonly container: Container) {}

  *records(files: readonly string[], findings: Findings): Generator<ArchiveRecord> {
    const posts = files.filter((name) => !nameOf(name).includes("$") && !name.endsWith(ATTRIBUTES));
    for (const post of posts) this.related.set(post, []);
    for (const name of files) {
      const post = `${parentOf(name)}/${nameOf(name).replace(/\$.*/s, "")}`;
      if (post === name || name.endsWith(ATTRIBUTES)) continue;
      const isUsed = isAttachable(extensionOf(name)) || /\$describedby\.(?:json|txt)$/.test(name);
      if (isUsed && this.related.has(post)) this.related.get(post)?.push(name);
      else yield { where: name, read: () => "related to a post in a way that a status cannot hold" };
    }
    for (const post of posts) yield { where: post, read: () => this.read(post) };

    const [roots, inside] = [dayArchivesOf(files), new Set(files)];
    for (const name of this.container.names())
      if (!inside.has(name) && roots.some((root) => name.startsWith(root)))
        yield { where: name, read: () => "in files outside the YYYY/MM/DD folders" };
    if (this.withFrontMatter.length > 0) {
      const count = counted(this.withFrontMatter.length, "post", "posts");
      findings.cautions.add(
        `front matter stays in the text of ${count}, such as ${this.withFrontMatter[0]}.`,
      );
    }
    if (this.unused.length > 0) {
      const count = counted(this.unused.length, "related file", "related files");
      findings.cautions.add(`a status has no place for what is in ${count}, such as ${this.unused[0]}.`);
    }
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

  private async read(post: string): Promise<Outcome> {
    const type = extensionOf(post);
    const isMedia = isAttachable(type);
    if (!isMedia && !TEXT_TYPES.test(type)) return "of a type that a status cannot hold";
    const content = isMedia ? "" : ((await this.text(post)) ?? "");
    const title = lineOf(await this.title(post + OWN_ATTRIBUTES));
    const description = await this.text(post + DESCRIPTION_FILE);
    if (!description || !/"format"\s*:\s*"x_status_git_/.test(description))
      return this.applyFrontMatter(post, content, { ...(await this.foreign(post, content)), title });

    const { attachments, created, edited, movedFrom, ...fields } = parsed(
      Description,
      JSON.parse(description),
    );
    const names = attachments.map((suffix) => post + suffix);
    this.noteUnused(post, [post + DESCRIPTION_FILE, ...names]);
    const media = await this.media(names);
    return {
      ...fields,
      ...timeOf(created),
      edited: edited === undefined ? undefined : editTime(edited),
      movedFrom: movedFrom?.length ? movedFrom.map(formerRoute) : undefined,
      text: content,
      title,
      media,
      isOurs: true,
    };
  }

  /**
   * Withholds a post if its front matter says so. A site generator's posts, drafts included, can be in dated folders
   * too.
   */
  private applyFrontMatter(name: string, content: string, post: ForeignPost): Outcome {
    const frontMatter = frontMatterOf(content);
    if (frontMatter === undefined) return post;
    if (withholds(frontMatter))
      return { reason: "marked as unpublished in front matter", identifier: post.identifier };
    this.withFrontMatter.push(name);
    return post;
  }

  private noteUnused(post: string, used: readonly string[]): void {
    this.unused.push(...(this.related.get(post) ?? []).filter((name) => !used.includes(name)));
  }

  /** Returns the value that a post's identifier is derived from. It must not change when text cleaning does. */
  private async fingerprintOf(post: string): Promise<string> {
    const bytes = isAttachable(extensionOf(post))
      ? undefined
      : await this.container.read(post, LIMITS.text + 1);
    const text = bytes && withoutForbiddenCharacters(decodeBytes(bytes).text).replace(/\r\n?/g, "\n").trim();
    return text || String(this.container.sizeOf(post));
  }

  private async foreign(post: string, content: string): Promise<ForeignPost> {
    const [, year, month, day, hour = "00", minute = "00", second = "00", file = ""] = POST.exec(post) ?? [];
    const time = timeOf(`${year}-${month}-${day}T${hour}:${minute}:${second}Z`);
    const type = extensionOf(post);
    const described = await this.text(`${post}$describedby.txt`);
    const own = isAttachable(type) ? [{ name: post, description: described }] : [];
    const related = (this.related.get(post) ?? []).filter((name) => isAttachable(extensionOf(name)));
    this.noteUnused(post, [`${post}$describedby.txt`, ...related]);
    const note = described && own.length === 0 ? inlinePassage([words(described)], described) : undefined;
    return {
      ...time,
      // Posts of the same second are ordered by file name and statuses by id, so the id preserves their order.
      id: `${day}-${portableName(file.replace(/\.[^.]*$/, ""), 50).replaceAll(" ", "-")}`,
      identifier: identify(undefined, "timestreams", time.created, file, await this.fingerprintOf(post))
        .identifier,
      ...textFieldsOf(joinPassages(await passageOf(type, content), note)),
      media: [...own, ...(await this.media(related))],
    };
  }
}

export function dayFilesAmong(names: readonly string[]): string[] {
  return names.filter((name) => POST.test(name));
}

/** Returns the folders that contain the years, each as "" or with a trailing slash. */
export function dayArchivesOf(dayFiles: Iterable<string>): string[] {
  return [...new Set([...dayFiles].map((name) => name.replace(POST, "")))];
}

/** Dated folders deep inside something else, such as a photo library, are not a day archive. */
function isDayArchive(root: string, names: readonly string[]): boolean {
  return (
    root.split("/").length <= 3 || root.endsWith(".timestream/") || names.every((it) => it.startsWith(root))
  );
}

export function timeStreamsArchive(
  { container, findings }: ImportContext,
  path: string,
): Archive | undefined {
  const [names, dated] = [container.names(), dayFilesAmong(container.names())];
  const roots = new Set<string>();
  for (const root of dayArchivesOf(dated)) {
    if (isDayArchive(root, names)) roots.add(root);
    else findings.cautions.add(`${root} was not read. If it is a day archive, import it by itself.`);
  }
  const isEmpty = names.length === 0 && /\.timestream(?:\/|\.zip|\.tar|\.tar\.gz)?$/.test(path);
  if (roots.size === 0 && !isEmpty) return undefined;
  findings.isKnownEmpty = isEmpty;
  const files = dated.filter((name) => roots.has(name.replace(POST, "")));
  return {
    format: "a Time Streams day archive",
    records: new DayArchive(container).records(files, findings),
  };
}
