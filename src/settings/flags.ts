import { parseArgs, type ParseArgsConfig } from "node:util";
import { messageOf, UserError } from "../model/problem";
import { flagOf, SETTINGS, type Flags } from "./settings";

/** Parses the command line of the hook or the service: the repository, the settings, and the program's `own` options. */
export function readCommandLine(
  own: ParseArgsConfig["options"],
  { takesWords = false } = {},
): { flags: Flags; words: string[] } {
  const settings = ["gitDirectory", ...Object.keys(SETTINGS)].map(
    (name) => [flagOf(name), { type: "string" }] as const,
  );
  try {
    const { values, positionals } = parseArgs({
      options: {
        ...Object.fromEntries(settings),
        ...own,
        help: { type: "boolean", short: "h" },
        version: { type: "boolean" },
      },
      allowPositionals: takesWords,
    });
    return { flags: values, words: positionals };
  } catch (error) {
    throw new UserError(`${messageOf(error)}. Add --help to see the flags.`);
  }
}
