import type { Command, Option } from "commander";
import { quotedExcerpt } from "../author/git/commit";
import { Listing } from "../author/statuses/list";
import { topicsOf } from "../author/statuses/topics";
import { Workspace } from "../author/git/workspace";

export type Candidate = [value: string, description?: string];

/** Tells the shell to complete file names itself. */
export const FILES = "files";

const RECENT = 20;
const NAMES_A_FILE = /^(?:file|dir|directory|path|repository|archive)$/;

async function references(kinds: readonly ("drafts" | "statuses")[]): Promise<Candidate[]> {
  const listing = await Listing.open(await Workspace.open());
  const found: Candidate[] = [["last"]];
  for (const kind of kinds) {
    const most = found.length + RECENT;
    for await (const { status } of listing?.find({ drafts: kind === "drafts" }) ?? [])
      if (found.push([status.id, quotedExcerpt(status)]) === most) break;
  }
  return found;
}

/** Returns the completions for an option's value or an argument, by its name in the help. */
async function valuesOf(
  name: string,
  choices: readonly string[] | undefined,
  program: Command,
): Promise<Candidate[] | typeof FILES> {
  if (choices) return choices.map((choice) => [choice]);
  if (name === "command") return program.commands.map((it) => [it.name(), it.summary()]);
  if (name === "topic") return (await topicsOf(await Workspace.open())).map((topic) => [topic]);
  if (name === "status") return references(["drafts", "statuses"]);
  if (name === "draft") return references(["drafts"]);
  return NAMES_A_FILE.test(name) ? FILES : [];
}

function valueNameOf({ long, flags }: Option): string {
  return long === "--topic" ? "topic" : (/<(.*)>/.exec(flags)?.[1] ?? "");
}

/** Returns the completions after `words`, the arguments so far. The shell filters them by what is being typed. */
export async function candidatesAfter(
  program: Command,
  words: readonly string[],
  typed: string,
): Promise<Candidate[] | typeof FILES> {
  const [name, ...rest] = words;
  const command = name === undefined ? program : program.commands.find((it) => it.name() === name);
  const options = command ? command.createHelp().visibleOptions(command) : [];
  let [pending, position, hasEnded]: [Option | undefined, number, boolean] = [undefined, 0, false];
  for (const word of rest) {
    // Bash passes the equals sign of --flag=value as a separate word.
    if (pending) pending = word === "=" ? pending : undefined;
    else if (word === "--" && !hasEnded) hasEnded = true;
    else if (word.startsWith("-") && word !== "-" && !hasEnded)
      pending = options.find((it) => it.required && [it.long, it.short].includes(word));
    else position++;
  }
  if (pending) return valuesOf(valueNameOf(pending), pending.argChoices, program);
  if (typed.startsWith("-") && !hasEnded)
    return options.map(({ long = "", description }) => [long, description]);
  if (name === undefined || name === "help") return valuesOf("command", undefined, program);
  const all = command?.registeredArguments ?? [];
  const argument = all[position] ?? all.find(({ variadic }) => variadic);
  return argument ? valuesOf(argument.name(), argument.argChoices, program) : [];
}
