import { join } from "node:path";
import { shellWord } from "../model/shell";
import type { Survey } from "./survey";

/** Something to be done on the server. The commands that are shown are the very ones that run. */
export interface Step {
  /** Such as `start the service`. */
  purpose: string;
  /** These keep the copies that `undo` needs. If one fails, nothing else runs. */
  backup?: string[];
  commands: string[];
  /** What runs if one of the commands fails. */
  undo?: string[];
  needsRoot?: boolean;
  /** What needs a moment after the step, before it can be checked. */
  starts?: "service" | "web server";
  /** Set if the owner must take this step, whether or not setup has root. */
  reasonLeft?: string;
}

/** One part of the plan, such as that for the web server. */
export interface Part {
  steps: Step[];
  /** By their paths, all in `SETUP_DIRECTORY`. */
  files: Record<string, string>;
  notes: string[];
  /** Notes on files of the owner's that stay, in place of those that setup would write. */
  kept?: string[];
}

/** In the git directory. The files wait there to be copied into place, by setup or by the owner. */
export const SETUP_DIRECTORY = "status-git-setup";

export function preparedPath({ repository }: Survey, name: string): string {
  return join(repository, SETUP_DIRECTORY, name);
}

export function command(...words: string[]): string {
  return words.map(shellWord).join(" ");
}

export function asRoot({ isRoot }: Survey, ...words: string[]): string {
  return command(...(isRoot ? [] : ["sudo"]), ...words);
}

/** For a file that the owner has edited. */
export function howToGoBack(survey: Survey, installed: string): string {
  return `To drop your changes, run this on the server, and then setup again: ${asRoot(survey, "rm", installed)}`;
}
