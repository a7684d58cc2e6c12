import { Option, type Command } from "commander";
import { DEFAULT_LIMITS, type PublishedStatus } from "../client/interface";
import { readNQuads, readStatuses } from "../client/read";
import { oneLine, withoutTerminalEscapes } from "../model/decode";
import { print, printData, printError } from "../terminal/print";
import { withExamples } from "./help";
import { wholeNumber } from "./options";

interface Options {
  all?: boolean;
  limit?: number;
  json?: boolean;
  nquads?: boolean;
  timeout: number;
}

/** Formats a status. The site's text is indented, so that it cannot imitate the header of another status. */
function describe({
  created,
  edited,
  url,
  title,
  topic,
  author,
  summary,
  replyTo,
  text,
  attachments,
}: PublishedStatus): string {
  const head = [created, edited && `edited ${edited}`, author?.name, topic && `in ${topic}`]
    .filter(Boolean)
    .join(" · ");
  const body = [
    title && `# ${title}`,
    replyTo && `In reply to ${replyTo}`,
    summary && `Content warning: ${summary}`,
    text,
    ...attachments.map((it) => `Attached: ${it.url}${it.description ? ` (${it.description})` : ""}`),
  ];
  const indented = body
    .filter(Boolean)
    .join("\n")
    .replace(/^(?=.)/gm, "  ");
  return withoutTerminalEscapes(`${oneLine(head)}\n${oneLine(url ?? "")}\n${indented}`);
}

async function read(written: string, { all, limit, json, nquads, timeout }: Options): Promise<void> {
  const scheme = /^(?:localhost|127\.0\.0\.1)(?:[:/]|$)/.test(written) ? "http" : "https";
  const url = /^[a-z][a-z\d+.-]*:(?!\d)/i.test(written) ? written : `${scheme}://${written}`;
  const options = { all, limit, limits: { milliseconds: timeout * 1000 } };
  if (nquads) return printData((await readNQuads(url, options)).trimEnd());
  const statuses = await readStatuses(url, options);
  if (statuses.length === 0) printError("there are no statuses.");
  else if (json) for (const status of statuses) printData(JSON.stringify(status));
  else print(statuses.map(describe).join("\n\n"));
}

export function addReadCommand(program: Command): void {
  const command = program
    .command("read")
    .summary("print the statuses of any x_status_git site")
    .description(
      "Print the newest statuses behind any page, feed or document of a site. A permalink gives that status.",
    )
    .argument("<url>", "where to start")
    .option("--all", "follow every page; from the home page, topics too")
    .option(
      "-n, --limit <count>",
      "follow pages until there are this many (default: 20 at most, of one page)",
      wholeNumber(1, 1e9),
    )
    .option("--json", "print one JSON object a line")
    .addOption(new Option("--nquads", "print the documents as RDF").conflicts("json"))
    .option(
      "--timeout <seconds>",
      "how long one request may take",
      wholeNumber(1, 600),
      DEFAULT_LIMITS.milliseconds / 1000,
    )
    .action(read);
  withExamples(
    command,
    "read https://status.example/",
    "read --all --json https://status.example/topics/garden",
  );
}
