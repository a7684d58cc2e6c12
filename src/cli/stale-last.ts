// In a clone that could not catch up, "last" may not be the status that the owner means.
import { quotedExcerpt } from "../author/git/commit";
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import type { Status } from "../model/status";
import { printError } from "../terminal/print";

/** For what cannot be taken back once it is pushed. `guess` is the last one in this clone. */
export function refuseStaleLast(command: "delete" | "publish", guess: Status): never {
  const done = command === "delete" ? "deleted" : "published";
  throw new UserError(
    `nothing was ${done}, as "last" may be a status that this clone lacks. Give a permalink, or an identifier from status-git list. ` +
      `The last one here is ${quotedExcerpt(guess)}: status-git ${command} ${shellWord(guess.id)}`,
  );
}

export function warnOfStaleLast(guess: Status): void {
  printError(
    `warning: "last" is taken to be ${quotedExcerpt(guess)}, the last one in this clone. ` +
      "If you meant another, undo this with git revert HEAD before anything is pushed.",
  );
}
