import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isatty } from "node:tty";
import { replaceFile } from "../files/disk";
import { tryLock } from "../files/lock";
import { cleanText, decodeText } from "../model/decode";
import { messageOf, UserError } from "../model/problem";
import { describeSize, LIMITS } from "../model/tree";
import { textFile } from "../model/write-status";
import { printError } from "../terminal/print";
import type { Workspace } from "../author/git/workspace";
import { readAtMost } from "../files/read-at-most";

export interface TextRequest {
  /** The command's argument: the text, or `-` for standard input. */
  given: string | undefined;
  /** The key under which the text is saved if the command fails. */
  recoveryKey: string;
  /** What the editor starts with. */
  initial: string;
  /** Whether empty standard input means no text, rather than asking for the editor. */
  mayBeEmpty: boolean;
  /** May throw before the editor opens. Text that was already supplied is then saved. */
  check?: () => Promise<void>;
}

/** The status changed while its text was being edited, so the editor must not reopen that text. */
export class OutdatedText extends UserError {}

/** A text may be that of a private post. */
const OWNER_ONLY = 0o600;

function decoded(bytes: Uint8Array): string {
  const { text, warnings } = decodeText(bytes);
  for (const message of warnings) printError(`warning: the text: ${message}`);
  return text;
}

/** A text within the limit may come in twice as many bytes, as UTF-16, and twice again for its line ends. */
const MAX_PIPED_BYTES = 4 * LIMITS.text;

async function readPiped(): Promise<string> {
  const bytes = await readAtMost(process.stdin, MAX_PIPED_BYTES);
  if (bytes) return decoded(bytes);
  throw new UserError(
    `standard input is over the limit of ${describeSize(LIMITS.text)} for a text, so it was not read to its end, and nothing was saved. Shorten it.`,
  );
}

async function edit(workspace: Workspace, file: string, initial: string): Promise<string> {
  const editor = process.env.VISUAL || process.env.EDITOR || (await workspace.run(["var", "GIT_EDITOR"]));
  if (existsSync(file)) printError("opening the text that was kept last time.");
  else writeFileSync(file, initial && textFile(initial), { mode: OWNER_ONLY });
  // The editor's name may carry flags, so a shell reads it; the path is never part of what that parses.
  const path = process.platform === "win32" ? '"%STATUS_GIT_TEXT%"' : '"$STATUS_GIT_TEXT"';
  const env = { ...process.env, STATUS_GIT_TEXT: file };
  const { status } = spawnSync(`${editor} ${path}`, { shell: true, env, stdio: [0, isatty(1) ? 1 : 2, 2] });
  if (status !== 0) throw new UserError(`the editor (${editor}) failed. Set EDITOR to one that works.`);
  return existsSync(file) ? decoded(readFileSync(file)) : "";
}

function saveForRecovery(file: string, text: string, cause: unknown): void {
  try {
    replaceFile(file, [textFile(text)], { mode: OWNER_ONLY });
  } catch (error) {
    throw new UserError(`${messageOf(cause)}\nYour text could not be kept: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

/** Gets the text and passes it to `save`. If that fails, what was typed or piped is kept in a file. */
export async function withText<T>(
  workspace: Workspace,
  { given, recoveryKey, initial, mayBeEmpty, check }: TextRequest,
  save: (text: string) => Promise<T>,
): Promise<T> {
  // Node has already replaced any byte of an argument that was not UTF-8.
  if (given?.includes("\uFFFD"))
    printError(
      "warning: the text holds \uFFFD, as if it were not UTF-8. Standard input takes other encodings too.",
    );
  const pathOf = (name: string): string => join(workspace.gitDirectory, `status-git-${name}.txt`);
  const argument = given === undefined || given === "-" ? undefined : cleanText(given);
  const piped = argument === undefined && (given === "-" || !isatty(0)) ? await readPiped() : undefined;
  try {
    await check?.();
  } catch (error) {
    const [text, file] = [argument ?? piped, pathOf(`input-${Date.now()}`)];
    if (!text) throw error;
    saveForRecovery(file, text, error);
    throw new UserError(`${messageOf(error)}\nYour text is kept in ${file}.`, { cause: error });
  }
  if (argument !== undefined) return save(argument);
  const hasEditor = Boolean(process.env.VISUAL || process.env.EDITOR);
  const usesEditor = piped === undefined || (piped === "" && given !== "-" && !mayBeEmpty && hasEditor);
  const release = usesEditor ? tryLock(workspace.gitDirectory, `status-git-${recoveryKey}`) : undefined;
  // While another editor has the usual file open, this text gets one of its own.
  const file = pathOf(release ? recoveryKey : `input-${Date.now()}`);
  try {
    const saved = await save(usesEditor ? await edit(workspace, file, initial) : piped);
    rmSync(file, { force: true });
    return saved;
  } catch (error) {
    if (piped) saveForRecovery(file, piped, error);
    const kept = existsSync(file) ? decodeText(readFileSync(file)).text : "";
    if (kept === "" || kept === initial) {
      rmSync(file, { force: true });
      throw error;
    }
    const willReopen = release && !(error instanceof OutdatedText);
    const again = willReopen ? ", and the editor opens it next time. Give any flags again" : "";
    throw new UserError(`${messageOf(error)}\nYour text is kept in ${file}${again}.`, { cause: error });
  } finally {
    release?.();
  }
}
