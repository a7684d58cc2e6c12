// Runs dist/backup.js on the server, which needs nothing installed for that but Node and git.
import type { Readable } from "node:stream";
import { READY, type BackupRequest, type RestoreRequest } from "../backup/protocol";
import { shellWord } from "../model/shell";
import { END_OF_PROGRAM, read } from "./install";

/** The program comes on a descriptor of its own, which leaves standard input for the archive. */
const LOADER = `new Function("require", require("fs").readFileSync(3, "utf8"))(require)`;

/** The end of a shell script that has set `node` and `repository`. */
export function programScript(request: BackupRequest | RestoreRequest): string {
  const program = read("backup.js");
  const command = `exec "$node" -e ${shellWord(LOADER)} -- "$repository" ${shellWord(JSON.stringify(request))}`;
  return `${command} 3<<'${END_OF_PROGRAM}'\n${program}${END_OF_PROGRAM}\n`;
}

/** Reads up to the end of the program's ready line, and returns the rest of that line. Returns nothing if none comes. */
export async function readReadyLine(output: Readable): Promise<string | undefined> {
  let seen = Buffer.alloc(0);
  for await (const chunk of output.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    seen = Buffer.concat([seen, chunk]);
    const start = seen.indexOf(READY);
    const end = start < 0 ? -1 : seen.indexOf("\n", start);
    if (end < 0) continue;
    output.unshift(seen.subarray(end + 1));
    return seen.toString("utf8", start + READY.length, end);
  }
  return undefined;
}
