import { utimesSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { inShell, scratch } from "./sandbox.js";

/** Lock files as a killed git leaves them. A negative age puts them in the future. */
export function leaveLocks(gitDirectory, names, secondsOld) {
  const time = Date.now() / 1000 - secondsOld;
  for (const name of names) {
    writeFileSync(join(gitDirectory, name), "");
    utimesSync(join(gitDirectory, name), time, time);
  }
}

/** An environment in which the shell's `lines` run before each git. They find the real one in `$git`. */
export function withGitWrapper(lines) {
  const directory = scratch();
  const git = inShell(directory, "command -v git").stdout.trim();
  writeFileSync(join(directory, "git"), `#!/bin/sh\ngit='${git}'\n${lines}\nexec "$git" "$@"\n`, {
    mode: 0o755,
  });
  return { PATH: `${directory}${delimiter}${process.env.PATH}` };
}

/** For `withGitWrapper`: a write past the limit on the size of files fails, as on a full disk, and kills nothing. */
export const WRITES_FAIL = "trap '' XFSZ";
