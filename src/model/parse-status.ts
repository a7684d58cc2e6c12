import { cleanText, oneLine, type Decoded } from "./decode";
import { DRAFT_FILES, DRAFT_VERSION, draftFileOf } from "./drafts";
import { isSafeLink, isStrictIri, toStrictIri } from "./links";
import { isVersionOf, type PictureVersion } from "./picture-versions";
import { quoted, skipped, warning, type Problem } from "./problem";
import { idError, parseStatusRoute } from "./routes";
import { FORMAT_VERSION, NO_ATTACHMENTS, type Author, type Status } from "./status";
import { exampleDay, unknownVersion, type PlannedAttachment, type StatusPlan } from "./status-plan";
import { parseTime } from "./time";
import { nameOf, type TreeEntry } from "./tree";
import { canonicalLanguage } from "./words";
import { topicNameFault } from "./write-status";

/** Copies a substring, which would otherwise keep the whole git listing that it came from in memory. */
function copyOf(slice: string): string {
  return ` ${slice}`.slice(1);
}

/** The `NAME` of `1=NAME`. */
function valueInName(entry: TreeEntry): string {
  return copyOf(nameOf(entry.path).slice(2));
}

/**
 * Caches the last author, as consecutive statuses usually share one. An author with a warning is not cached, so that
 * every status reports it.
 */
let lastAuthor: { decoded: Decoded; fileName: string; author: Author | undefined } | undefined;

/** Parses each kind of file in a status directory. A bad optional file only causes a warning. */
class FieldParser {
  constructor(
    private readonly textOf: (entry: TreeEntry) => Decoded,
    private readonly problems: Problem[],
  ) {}

  warn(entry: TreeEntry, message: string): undefined {
    this.problems.push(warning(entry.path, message));
  }

  text(entry: TreeEntry | undefined): string {
    if (!entry) return "";
    const { text, warnings } = this.textOf(entry);
    for (const message of warnings) this.warn(entry, message);
    return text;
  }

  link(entry: TreeEntry): string | undefined {
    const url = this.text(entry);
    if (isSafeLink(url)) return toStrictIri(url);
    if (url === "") return undefined;
    return this.warn(
      entry,
      `${quoted(url)} cannot be linked to. Write a whole address, such as https://example.com/.`,
    );
  }

  author(entry: TreeEntry): Author | undefined {
    const [decoded, fileName] = [this.textOf(entry), nameOf(entry.path)];
    if (lastAuthor?.decoded === decoded && lastAuthor.fileName === fileName) return lastAuthor.author;
    const count = this.problems.length;
    const url = this.link(entry);
    const name = oneLine(cleanText(valueInName(entry))) || url;
    const author = name ? { name, url } : undefined;
    if (this.problems.length === count) lastAuthor = { decoded, fileName, author };
    return author;
  }

  markup(entry: TreeEntry): Status["markup"] {
    const markup = this.text(entry).toLowerCase();
    if (markup === "markdown") return "markdown";
    if (markup === "plain") return undefined;
    return this.warn(
      entry,
      `${quoted(markup)} is no markup, so the text shows as typed. Write markdown or plain.`,
    );
  }

  language(entry: TreeEntry): string | undefined {
    const tag = this.text(entry);
    return (
      canonicalLanguage(tag) ??
      this.warn(entry, `${quoted(tag)} is no language tag, so the site's is used. Write it like en or pt-BR.`)
    );
  }

  time(entry: TreeEntry): string | undefined {
    const written = this.text(entry);
    const fault = `${quoted(written)} is ambiguous or no real time, so it is ignored. Write it like 2026-03-02T10:15:00Z.`;
    return parseTime(written)?.created ?? this.warn(entry, fault);
  }

  routes(entry: TreeEntry): string[] | undefined {
    const fix = "Write one on each line, like /statuses/2026-03/ID or /topics/TOPIC/ID.";
    const routes = this.text(entry)
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean)
      .flatMap(
        (line) =>
          parseStatusRoute(line) ?? this.warn(entry, `${quoted(line)} is no status's route. ${fix}`) ?? [],
      );
    return routes.length > 0 ? routes : undefined;
  }

  versions({ file, versions }: PlannedAttachment): PictureVersion[] | undefined {
    const own = versions.filter((version) => isVersionOf(version, file));
    if (own.length === 0 && versions.length > 0)
      this.warn(
        file,
        "the smaller versions beside it are of another picture, so they are left out. Run status-git shrink.",
      );
    if (own.length === 0) return undefined;
    return own
      .filter(({ width }, index) => width !== own[index - 1]?.width)
      .map(({ file: { object, size }, width, height, extension }) => ({
        object: copyOf(object),
        size,
        width,
        height,
        extension,
      }));
  }
}

/** Makes a status from its loaded files, or adds to `problems` why it cannot be published. */
export function parseStatus(
  plan: StatusPlan,
  textOf: (entry: TreeEntry) => Decoded,
  problems: Problem[],
): Status | undefined {
  const { directory, files } = plan;
  const skip = (message: string): undefined => void problems.push(skipped(directory, message));
  const values = new FieldParser(textOf, problems);

  const version = values.text(files.version);
  if (version !== FORMAT_VERSION && version.startsWith("x_status_git_")) return skip(unknownVersion(version));
  const draftVersion = files.draftVersion && values.text(files.draftVersion);
  const isDraft = draftVersion !== undefined;
  if (isDraft && draftVersion !== DRAFT_VERSION) return skip(unknownVersion(draftVersion, DRAFT_VERSION));

  // A mistyped or narrower audience must not fall back to everyone, as other optional files fall back to their defaults.
  const visibility = files.visibility ? values.text(files.visibility).toLowerCase() : "public";
  if (visibility !== "public" && visibility !== "unlisted")
    return skip(
      `its visibility is ${quoted(visibility)}, and only what is known to be public is published. Write public or unlisted, or remove the status: whoever can read the repository can read it.`,
    );

  const writtenTime = values.text(files.date);
  const time = parseTime(writtenTime);
  if (!time) {
    const example = `${exampleDay(directory)}T10:15:00Z`;
    const holds = `${nameOf(files.date.path)} holds ${quoted(writtenTime)}`;
    return skip(`bad date: ${holds}, which is ambiguous or no real time. Write it like ${example}.`);
  }

  const id = isDraft ? nameOf(directory) : valueInName(files.identifier);
  const fault = idError(id);
  if (fault)
    return skip(`the identifier ${quoted(id)} ${fault}. Rename the ${isDraft ? "directory" : "4= file"}.`);
  const identifier = oneLine(values.text(files.identifier));
  if (identifier === "")
    return skip(
      `${nameOf(files.identifier.path)} is empty. Write an IRI in it, such as tag:example.com,2026:first-post.`,
    );
  if (!isStrictIri(identifier)) {
    const fix = "Write one such as tag:example.com,2026:first-post.";
    values.warn(
      files.identifier,
      `${quoted(identifier)} is not an IRI, so Atom feeds use the permalink. ${fix}`,
    );
  }

  const draftTopic = files.topic && (values.text(files.topic).normalize() || undefined);
  const topicFault = draftTopic && topicNameFault(draftTopic);
  if (topicFault) return skip(`${topicFault}. Write another in ${DRAFT_FILES.topic}.`);

  const status: Status = {
    directory: copyOf(directory),
    id,
    identifier,
    created: time.created,
    instant: time.instant,
    text: values.text(files.text),
    markup: files.markup && values.markup(files.markup),
    topic: plan.topic ? copyOf(plan.topic) : draftTopic,
    title: oneLine(values.text(files.title)) || undefined,
    author: files.author && values.author(files.author),
    summary: values.text(files.summary) || undefined,
    replyTo: files.reply && values.link(files.reply),
    attachments: NO_ATTACHMENTS,
  };
  if (files.language) status.language = values.language(files.language);
  if (visibility === "unlisted") status.visibility = visibility;
  if (files.edited) status.edited = values.time(files.edited);
  if (files.moved) status.movedFrom = values.routes(files.moved);
  if (isDraft) status.draft = draftFileOf(files.date.path) === DRAFT_FILES.due ? "scheduled" : "kept";
  if (plan.attachments.length > 0) {
    status.attachments = plan.attachments.map((planned) => {
      const { file, extension, mediaType, description } = planned;
      return {
        object: copyOf(file.object),
        size: file.size,
        extension,
        mediaType,
        description: values.text(description) || undefined,
        versions: values.versions(planned),
      };
    });
  } else if (!status.text && !status.title && !status.summary) {
    values.warn(files.text, "it is empty. Write the status in it, or remove the directory.");
  }
  return status;
}
