import { parseArgs } from "node:util";
import { messageOf, UserError } from "../../../model/problem";
import type { PageRequest } from "../../store/paging";
import type { Command, CommandRunner, Terminal } from "./terminal";

const DEFAULT_LIMIT = 20;

const FLAGS = {
  json: { type: "boolean" },
  expand: { type: "boolean" },
  undo: { type: "boolean" },
  unread: { type: "boolean" },
  peek: { type: "boolean" },
  limit: { type: "string" },
  before: { type: "string" },
} as const;

export interface Arguments {
  /** The words after the command's name that are no flags. */
  names: string[];
  flags: Partial<Record<"json" | "expand" | "undo" | "unread" | "peek", boolean>>;
  page: PageRequest;
  input: string;
}

export type Action = (given: Arguments, terminal: Terminal) => Promise<void> | void;

function argumentsOf({ words, input }: Command): Arguments {
  try {
    const { values, positionals } = parseArgs({
      args: words.slice(1),
      options: FLAGS,
      allowPositionals: true,
    });
    const page = { limit: Number(values.limit) || DEFAULT_LIMIT, before: Number(values.before) || undefined };
    return { names: positionals, flags: values, page, input };
  } catch (error) {
    throw new UserError(messageOf(error));
  }
}

export function commandsOf(actions: Record<string, Action>): [string, CommandRunner][] {
  return Object.entries(actions).map(([name, action]) => [
    name,
    async (command, terminal) => action(argumentsOf(command), terminal),
  ]);
}

export function printJson({ print, printDataPart }: Terminal, value: unknown): void {
  printDataPart(JSON.stringify(value));
  print("");
}
