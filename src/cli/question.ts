import { readSync } from "node:fs";
import { codeOf, UserError } from "../model/problem";
import { hasTerminal } from "./init";
import { printError } from "../terminal/print";
import { line } from "./options";

/** Reads no further than the end of the line, as what was typed ahead may be meant for ssh or sudo. */
function readLine(): string | undefined {
  const [byte, bytes] = [Buffer.alloc(1), [] as number[]];
  for (;;) {
    try {
      if (readSync(0, byte) === 0) return undefined;
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      continue;
    }
    if (byte[0] === 0x0a) return Buffer.from(bytes).toString();
    bytes.push(...byte);
  }
}

/** Asks in the terminal. With no terminal, or no answer, it fails and names the `flag` that gives the answer. */
export function ask(question: string, flag: string, byDefault?: string): string {
  if (!hasTerminal())
    throw new UserError(`there is no terminal to ask in, so give ${flag}. Nothing was changed.`);
  for (;;) {
    process.stdout.write(`${question}${byDefault ? ` [${line(byDefault)}]` : ""}: `);
    const typed = readLine();
    if (typed === undefined) throw new UserError(`no answer was given. Run this again, or give ${flag}.`);
    const answer = line(typed) || byDefault;
    if (answer !== undefined) return answer;
  }
}

/** Asks again while `parse` refuses the answer, so that a typo does not cost the earlier answers. */
export function askUntilValid<Value>(
  parse: (typed: string) => Value,
  question: string,
  flag: string,
  byDefault?: string,
): Value {
  for (;;) {
    const typed = ask(question, flag, byDefault);
    try {
      return parse(typed);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      printError(error.message);
    }
  }
}
