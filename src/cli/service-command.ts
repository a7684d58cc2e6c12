import type { Command, Option } from "commander";
import { runService, serverOptions, type ServerOptions } from "./ask-service";
import { withExamples } from "./help";

/** The flags that the service takes as they are given here. */
const PASSED_FLAGS = ["json", "expand", "undo", "unread", "peek", "limit", "before"] as const;

export type ServiceOptions = ServerOptions & Partial<Record<(typeof PASSED_FLAGS)[number], unknown>>;

interface Description {
  /** The name, and the arguments in the usual notation. */
  usage: string;
  summary: string;
  description: string;
  options?: Option[];
  examples: [string, ...string[]];
}

/** Has the service run the command `name`. It prints the answer. */
export async function passToService(
  name: string,
  names: readonly string[],
  options: ServiceOptions,
): Promise<void> {
  const flags = PASSED_FLAGS.flatMap((flag) => {
    const value = options[flag];
    if (typeof value === "string" || typeof value === "number") return `--${flag}=${value}`;
    return value ? `--${flag}` : [];
  });
  await runService(options, [name, ...flags, "--", ...names]);
}

/** Adds a command that the service carries out under the same name, unless it is given another action. */
export function addServiceCommand(
  program: Command,
  { usage, options = [], examples, ...words }: Description,
): Command {
  const command = program.command(usage).summary(words.summary).description(words.description);
  for (const option of [...options, ...serverOptions()]) command.addOption(option);
  withExamples(command, ...examples);
  return command.action(() => passToService(command.name(), command.args, command.opts()));
}
