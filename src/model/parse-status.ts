import { cleanText, oneLine, type Decoded } from "./decode";
import { isSafeLink, isStrictIri, toStrictIri } from "./links";
import { quoted, skipped, warning, type Problem } from "./problem";
import { idFault } from "./routes";
import { FORMAT_VERSION, type Attachment, type Author, type Status } from "./status";
import { exampleDay, unknownVersion, type StatusPlan } from "./status-plan";
import { parseTime } from "./time";
import { nameOf, type TreeEntry } from "./tree";

const NO_ATTACHMENTS: readonly Attachment[] = [];

/** A slice would keep the whole listing that it was cut from in memory. */
function copyOf(slice: string): string {
  return ` ${slice}`.slice(1);
}

/** The `NAME` of `1=NAME`. */
function valueInName(entry: TreeEntry): string {
  return copyOf(nameOf(entry.path).slice(2));
}

/** Makes a status from its loaded files, or adds to `problems` why it cannot be published. */
export function parseStatus(
  plan: StatusPlan,
  textOf: (entry: TreeEntry) => Decoded,
  problems: Problem[],
): Status | undefined {
  const { directory, files } = plan;
  const skip = (message: string): undefined => void problems.push(skipped(directory, message));
  const warn = (entry: TreeEntry, message: string): undefined =>
    void problems.push(warning(entry.path, message));
  const read = (entry: TreeEntry | undefined): string => {
    if (!entry) return "";
    const { text, warnings } = textOf(entry);
    for (const message of warnings) warn(entry, message);
    return text;
  };
  const readLink = (entry: TreeEntry): string | undefined => {
    const url = read(entry);
    if (isSafeLink(url)) return toStrictIri(url);
    if (url === "") return undefined;
    return warn(
      entry,
      `${quoted(url)} cannot be linked to. Write a whole address, such as https://example.com/.`,
    );
  };
  const readAuthor = (entry: TreeEntry): Author | undefined => {
    const url = readLink(entry);
    const name = oneLine(cleanText(valueInName(entry))) || url;
    return name ? { name, url } : undefined;
  };

  const readMarkup = (entry: TreeEntry): Status["markup"] => {
    const markup = read(entry).toLowerCase();
    if (markup === "markdown") return "markdown";
    if (markup === "plain") return undefined;
    return warn(
      entry,
      `${quoted(markup)} is no markup, so the text shows as typed. Write markdown or plain.`,
    );
  };

  const version = read(files.version);
  if (version !== FORMAT_VERSION && version.startsWith("x_status_git_")) return skip(unknownVersion(version));

  const writtenTime = read(files.date);
  const time = parseTime(writtenTime);
  if (!time) {
    const example = `${exampleDay(directory)}T10:15:00Z`;
    const holds = `${nameOf(files.date.path)} holds ${quoted(writtenTime)}`;
    return skip(`bad date: ${holds}, which is ambiguous or no real time. Write it like ${example}.`);
  }

  const id = valueInName(files.identifier);
  const fault = idFault(id);
  if (fault) return skip(`the identifier ${quoted(id)} ${fault}. Rename the 4= file.`);
  const identifier = oneLine(read(files.identifier));
  if (identifier === "")
    return skip(`4=${id} is empty. Write an IRI in it, such as tag:example.com,2026:first-post.`);
  if (!isStrictIri(identifier)) {
    const fix = "Write one such as tag:example.com,2026:first-post.";
    warn(files.identifier, `${quoted(identifier)} is not an IRI, so Atom feeds use the permalink. ${fix}`);
  }

  const status: Status = {
    directory: copyOf(directory),
    id,
    identifier,
    created: time.created,
    instant: time.instant,
    text: read(files.text),
    markup: files.markup && readMarkup(files.markup),
    topic: plan.topic && copyOf(plan.topic),
    title: oneLine(read(files.title)) || undefined,
    author: files.author && readAuthor(files.author),
    summary: read(files.summary) || undefined,
    replyTo: files.reply && readLink(files.reply),
    attachments: NO_ATTACHMENTS,
  };
  if (plan.attachments.length > 0) {
    status.attachments = plan.attachments.map(({ file, extension, mediaType, description }) => {
      return {
        object: copyOf(file.object),
        size: file.size,
        extension,
        mediaType,
        description: read(description) || undefined,
      };
    });
  } else if (!status.text && !status.title && !status.summary) {
    warn(files.text, "it is empty. Write the status in it, or remove the directory.");
  }
  return status;
}
