import { createHash } from "node:crypto";
import type { Command } from "commander";
import { editStatus } from "../author/edit";
import { findStatus } from "../author/find-status";
import { cleanText } from "../model/decode";
import { UserError } from "../model/problem";
import { statusRoute } from "../model/routes";
import type { Status } from "../model/status";
import { printError } from "../terminal/print";
import { withExamples } from "./help";
import { line, noPushOption, REFERENCE_HELP } from "./options";
import { Session } from "./session";
import { withText } from "./text-input";

interface Options {
  title?: string;
  cw?: string;
  push: boolean;
}

async function edit(reference: string, given: string | undefined, options: Options): Promise<void> {
  const session = await Session.start(options);
  const old = await findStatus(session.workspace, reference);
  const save = async (text: string): Promise<Status | undefined> => {
    if (text === "" && old.text !== "" && (given !== "" || old.attachments.length === 0)) {
      throw new UserError(
        "the text is empty, so nothing was changed. To remove the status, use status-git delete.",
      );
    }
    return editStatus(session.writer, old, { text, title: options.title, summary: options.cw });
  };

  // A kept change to an earlier text must not undo what has been mended since.
  const keptAs = `edit-${createHash("sha256").update(`${old.directory}\n${old.text}`).digest("hex").slice(0, 12)}`;
  const keepsText = given === undefined && (options.title ?? options.cw) !== undefined;
  const edited = keepsText
    ? await save(old.text)
    : await withText(session.workspace, { given, keptAs, initial: old.text, mayBeEmpty: false }, save);
  if (edited) return session.publish(statusRoute(edited));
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
