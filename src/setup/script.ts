// One script takes every step, so that sudo asks for a password once.
import { dirname } from "node:path";
import { shellWord } from "../model/shell";
import { needsRoot, type Plan } from "./plan";
import { command, type Step } from "./step";
import type { Survey } from "./survey";

/** The script's exit statuses, besides 0 and a failure before the hook was installed. */
export const SUDO_REFUSED = 77;
export const STEP_FAILED = 78;

/** Gives `text` to a command as its standard input, with nothing expanded. */
export function withInput(line: string, text: string): string {
  let end = "END_OF_INPUT";
  while (text.includes(end)) end += "_";
  return `${line} <<'${end}'\n${text.replace(/\n$/, "")}\n${end}`;
}

/** A step's output is shown only if it fails. Sudo asks on the terminal itself. */
function stepScript({ purpose, backup = [], commands, undo = [] }: Step, onFailure: string): string {
  const failing = (lines: readonly string[]): string => `! output=$( { ${lines.join(" &&\n")}; } 2>&1 )`;
  const complaint = `printf '%s\\n' "$output" ${shellWord(`error: could not ${purpose}.`)} >&2`;
  return [
    `if ${failing([":", ...backup])}; then`,
    complaint,
    onFailure,
    `elif ${failing(commands)}; then`,
    complaint,
    ...(undo.length > 0 ? [[...undo, "echo 'Its files were put back as they were.' >&2"].join(" &&\n")] : []),
    onFailure,
    "else",
    command("printf", "%s\\n", `done: ${purpose}`),
    "fi",
  ].join("\n");
}

/** `installer` is the script of `install`. The whole is run from a file, which it removes. */
export function setupScript(survey: Survey, plan: Plan, installer: string): string {
  const files = Object.entries(plan.files).flatMap(([path, text]) => [
    `${command("mkdir", "-p", dirname(path))} || exit 1`,
    withInput(`cat >${shellWord(`${path}.new`)}`, text),
    `[ $? = 0 ] && ${command("mv", "-f", `${path}.new`, path)} || exit 1`,
  ]);
  return [
    'rm -f "$0"',
    "status=0",
    "PATH=$PATH:/usr/sbin:/sbin",
    ...(needsRoot(plan) && survey.root === "sudo" ? [`sudo true || exit ${SUDO_REFUSED}`] : []),
    ...plan.first.map((step) => stepScript(step, "exit 1")),
    // Whatever the user's umask, the web server must be able to pass through any new directories above.
    `(umask 022 && ${command("mkdir", "-p", plan.site.publicDirectory)}) || exit 1`,
    withInput("sh -s", installer),
    "[ $? = 0 ] || exit 1",
    ...files,
    ...plan.steps.map((step) => stepScript(step, `status=${STEP_FAILED}`)),
    "exit $status",
    "",
  ].join("\n");
}
