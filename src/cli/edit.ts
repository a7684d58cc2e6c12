import { createHash } from "node:crypto";
import type { Command } from "commander";
import { commitSubject, type FileChanges } from "../author/commit";
import { findStatus, refuseRepeat } from "../author/find-status";
import { Session } from "./session";
import { withText } from "./text-input";
import { listTree } from "../git/list-tree";
import { cleanText } from "../model/decode";
import { planStatuses } from "../model/folders";
import { UserError } from "../model/problem";
import { statusRoute } from "../model/routes";
import type { Status } from "../model/status";
import { draftFault, textFile } from "../model/write-status";
import { printError } from "../terminal/print";
import { withExamples } from "./help";
import { line, noPushOption, REFERENCE_HELP } from "./options";

interface Options {
  title?: string;
  cw?: string;
  push: boolean;
}

const EDITABLE_FILES = { text: "text", title: "2=title", summary: "x_status_git_summary" } as const;

/** Only the files whose values differ, under the names that they have already. */
async function changedFiles({ workspace }: Session, old: Status, edited: Status): Promise<FileChanges> {
  const [plan] = planStatuses(await listTree(workspace, "HEAD", [`${old.directory}/`]), []);
  const files = new Map<string, string | undefined>();
  for (const role of ["text", "title", "summary"] as const) {
    const value = edited[role];
    const path = plan?.files[role]?.path ?? `${old.directory}/${EDITABLE_FILES[role]}`;
    if (value !== old[role]) files.set(path, value === undefined ? undefined : textFile(value));
  }
  return files;
}

async function edit(reference: string, given: string | undefined, options: Options): Promise<void> {
  const session = await Session.start(options);
  const old = await findStatus(session.workspace, reference);
  const save = async (text: string): Promise<void> => {
    if (text === "" && old.text !== "" && (given !== "" || old.attachments.length === 0)) {
      throw new UserError(
        "the text is empty, so nothing was changed. To remove the status, use status-git delete.",
      );
    }
    const [title, summary] = [
      (options.title ?? old.title) || undefined,
      (options.cw ?? old.summary) || undefined,
    ];
    const edited = { ...old, text, title, summary };
    const fault = draftFault({ ...edited, author: undefined, attachments: [] });
    if (fault) throw new UserError(`${fault}. Shorten it.`);
    if (text !== old.text) await refuseRepeat(session.workspace, edited);
    const files = await changedFiles(session, old, edited);
    if (files.size > 0) await session.commit(files, commitSubject("Edit", title ?? (text || old.id)));
  };

  const before = await session.workspace.head();
  // A draft of an earlier text must not undo what has been mended since.
  const draftName = `edit-${createHash("sha256").update(`${old.directory}\n${old.text}`).digest("hex").slice(0, 12)}`;
  const keepsText = given === undefined && (options.title ?? options.cw) !== undefined;
  if (keepsText) await save(old.text);
  else await withText(session.workspace, { given, draftName, initial: old.text, mayBeEmpty: false }, save);
  if ((await session.workspace.head()) !== before) return session.publish(statusRoute(old));
  const reminder = (await session.hasUnpushed())
    ? " Earlier commits are not published yet. Run git push."
    : "";
  printError(`nothing was changed.${reminder}`);
}

export function addEditCommand(program: Command): void {
  const command = program
    .command("edit")
    .summary("change a status and publish it again")
    .description("Change a status. Its identifier, time and permalink stay as they are.")
    .argument("<status>", REFERENCE_HELP)
    .argument(
      "[text]",
      "the new text, or - for standard input (default: standard input, or $EDITOR; unchanged with --title or --cw)",
    )
    .option("--title <title>", 'a new title; "" removes it', line)
    .option("--cw <text>", 'a new content warning; "" removes it', cleanText)
    .addOption(noPushOption())
    .action(edit);
  withExamples(
    command,
    "edit last",
    'edit https://status.example/statuses/2026-03/7f3a "What I meant to say."',
  );
}
