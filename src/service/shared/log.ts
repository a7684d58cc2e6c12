import { oneLine } from "../../model/decode";
import { messageOf } from "../../model/problem";

let write: (line: string) => void = () => undefined;

/** Only the running service has a log. The same code is silent in a command or a test. */
export function logTo(writeLine: (line: string) => void): void {
  write = writeLine;
}

/** One line for each thing that happens, with no secret and no status's words. The journal adds the time. */
export function log(message: string): void {
  write(oneLine(message).slice(0, 1000));
}

export function logError(error: unknown): void {
  log(`error: ${messageOf(error)}`);
}
