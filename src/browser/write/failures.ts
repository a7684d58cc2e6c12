import { NoAnswer } from "./api";
import { tell, word } from "./page";

function causeOf(error: unknown): { cause: string } {
  return { cause: error instanceof Error ? error.message : String(error) };
}

/** For a step that sends the form's text, or adds to it. */
export function tellFailure(error: unknown): void {
  tell(error instanceof NoAnswer ? word("noAnswer") : word("notSent", causeOf(error)), undefined, true);
}

/** For a step that has no text to keep, such as a deletion. */
export function tellActionFailure(error: unknown, extra?: HTMLElement): void {
  tell(error instanceof NoAnswer ? word("noAnswerToAction") : word("notDone", causeOf(error)), extra, true);
}
