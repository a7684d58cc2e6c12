import { print, printDataPart, printError } from "../../../terminal/print";

/** Where a command prints: this process's terminal, or that of the process which asked the running service. */
export interface Terminal {
  print: (line: string) => void;
  printError: (line: string) => void;
  /** Prints a part of some JSON, with no line break after it. */
  printDataPart: (json: string) => void;
  /** Ends when there is room for more, so that a long list is never held in memory. */
  drain: () => Promise<void>;
}

export const OWN_TERMINAL: Terminal = { print, printError, printDataPart, drain: () => Promise.resolve() };

export interface Command {
  words: readonly string[];
  /** Its standard input, if it reads that. */
  input: string;
}

export type CommandRunner = (command: Command, terminal: Terminal) => Promise<void>;
