import { isatty } from "node:tty";
import { Option, type Command } from "commander";
import { Listing, type Listed } from "../author/statuses/list";
import { shortIdsAmong } from "../author/statuses/short-ids";
import { markupOf } from "../author/statuses/text";
import { Workspace } from "../author/git/workspace";
import { oneLine } from "../model/decode";
import { describeProblem } from "../model/problem";
import { statusRoute } from "../model/routes";
import type { Status } from "../model/status";
import { excerpt } from "../render/text/excerpt";
import { hasReader, print, printData, printError } from "../terminal/print";
import { catchUpWithServer } from "./catch-up";
import { withExamples } from "./help";
import { topicOption, wholeNumber } from "./options";
import { listPrivate } from "./private-posts";
import { permalinkOf } from "./session";

interface Options {
  topic?: string;
  limit?: number;
  drafts?: boolean;
  private?: boolean;
  json?: boolean;
}

const LINES_IN_A_TERMINAL = 20;
const EXCERPT_LENGTH = 60;
/** Columns are aligned in batches of this many lines, so that output starts before all statuses are read. */
const LINES_AT_ONCE = 200;

function excerptOf({ status: { draft, visibility, title, summary, attachments }, words }: Listed): string {
  const media = attachments.map(({ description, extension }) => `[${description ?? extension}]`);
  const parts = [title && `${title}:`, summary && `(${summary})`, words, ...media];
  return (
    (draft === "scheduled" ? "(scheduled) " : "") +
    (visibility ? `(${visibility}) ` : "") +
    excerpt(oneLine(parts.filter(Boolean).join(" ")), EXCERPT_LENGTH)
  );
}

function printRows(rows: readonly string[][]): void {
  const widths = [0, 1, 2].map((column) =>
    Math.min(24, Math.max(...rows.map((row) => row[column]?.length ?? 0))),
  );
  for (const row of rows) print(row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  "));
}

async function jsonOf(workspace: Workspace, status: Status): Promise<string> {
  const {
    id,
    identifier,
    created,
    edited,
    draft,
    visibility,
    topic,
    title,
    summary,
    replyTo,
    language,
    text,
    directory,
  } = status;
  const url = draft ? undefined : await permalinkOf(workspace, statusRoute(status));
  const attachments = status.attachments.map(({ mediaType, description }) => ({ mediaType, description }));
  const markup = markupOf(status);
  return JSON.stringify({
    id,
    identifier,
    url,
    created,
    edited,
    draft,
    visibility,
    topic,
    title,
    summary,
    replyTo,
    language,
    markup,
    text,
    attachments,
    directory,
  });
}

async function list(words: string[], { topic, drafts, json, ...options }: Options): Promise<void> {
  const workspace = await Workspace.open();
  const limit = options.limit ?? (isatty(1) && !json ? LINES_IN_A_TERMINAL : Infinity);
  if (options.private) return listPrivate(workspace, words.join(" "), { limit, json });
  await catchUpWithServer(workspace);
  const listing = await Listing.open(workspace);
  const shortIdOf = shortIdsAmong(
    listing && !json ? [...listing.index.newestFirst(), ...listing.drafts] : [],
  );
  const rows: string[][] = [];
  let [count, hasMore] = [0, false];
  for await (const listed of listing?.find({ words: words.join(" "), topic, drafts }) ?? []) {
    if ((hasMore = count === limit) || !hasReader()) break;
    const { status } = listed;
    if (json) printData(await jsonOf(workspace, status));
    else
      rows.push([
        shortIdOf(status),
        status.created.slice(0, 16).replace("T", " "),
        status.topic ?? "-",
        excerptOf(listed),
      ]);
    if (rows.length === LINES_AT_ONCE) printRows(rows.splice(0));
    if (++count === options.limit) break;
  }
  printRows(rows);

  if (drafts) for (const problem of listing?.problems ?? []) printError(describeProblem(problem));
  const what = drafts ? "drafts" : "statuses";
  if (hasMore) printError(`there are older ${what}. To see more: --limit 100`);
  if (count === 0) printError(words.length > 0 || topic ? `no ${what} match.` : `there are no ${what}.`);
}

export function addListCommand(program: Command): void {
  const command = program
    .command("list")
    .summary("show or search what you have written")
    .description(
      "Print the committed statuses, newest first: a short identifier, the date, the topic and an excerpt.",
    )
    .argument("[words...]", "show only those with all of these, as the site's search does")
    .addOption(topicOption("show only this topic"))
    .option(
      "-n, --limit <count>",
      `show at most this many (default: ${LINES_IN_A_TERMINAL} in a terminal, else all)`,
      wholeNumber(1, 1e9),
    )
    .option("--drafts", "show the drafts, scheduled ones included")
    .addOption(
      new Option("--private", "show the direct and followers-only posts").conflicts(["drafts", "topic"]),
    )
    .option("--json", "print one JSON object a line")
    .action(list);
  withExamples(command, "list", "list --topic garden beans", "list --drafts");
}
