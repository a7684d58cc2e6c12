import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { findProgram } from "../support/programs.js";
import { CLI, scratch, start, writeFiles } from "../support/sandbox.js";
import { status } from "../support/site.js";
import { writeRelay } from "../support/warm.js";

const TOPIC = "a $(b): c";
const SHELLS = [
  ["bash", "bash --norc -i", "source <(status-git completion bash)"],
  ["zsh", "zsh -f -i", "autoload compinit; compinit -u -D; source <(status-git completion zsh)"],
  ["fish", "fish --no-config -i", "status-git completion fish | source"],
];
/** What is typed before the tab key, and the last word after it. */
const TYPED = [
  ["pub", "publish"],
  ["post --dr", "--draft"],
  ["post --markup m", "markdown"],
  ["list -t a", TOPIC],
  ["edit --no-push fe", "fedcba987654"],
  ["post --attach sit", "site.json"],
];

let author, bin;
beforeAll(() => {
  [author, bin] = [createAuthor(), scratch()];
  author.commit(status("fedcba987654", "2026-03-01T00:00:00Z", { topic: TOPIC }));
  writeRelay(join(bin, "status-git"), CLI);
  writeFiles(bin, { "show-last": 'for word; do :; done; printf "[[%s]]\\n" "$word"' });
});

for (const [name, shell, load] of SHELLS) {
  it.skipIf(name !== "bash" && !findProgram(name))(
    `completes commands, flags, choices, topics, identifiers and files in ${name}`,
    async () => {
      const env = { PATH: `${bin}:${process.env.PATH}`, HOME: scratch(), TERM: "vt100", SHELL: "/bin/sh" };
      const terminal = start("script", ["-qec", shell, "/dev/null"], { cwd: author.work, env, input: null });
      const shown = () => [...terminal.seen.stdout.matchAll(/\[\[(.*)\]\]/g)].map(([, word]) => word);
      const enter = async (keys) => {
        const count = shown().length;
        terminal.child.stdin.write(`${keys}\r`);
        await expect.poll(() => shown().length, { timeout: 30_000 }).toBe(count + 1);
        return shown().at(-1);
      };
      await enter(`${load}; sh ${bin}/show-last ready`);
      // Ctrl-A goes to the start of the line, so that the completed command is shown and not run.
      for (const [typed, word] of TYPED)
        expect(await enter(`status-git ${typed}\t\x01sh ${bin}/show-last `)).toBe(word);
      terminal.child.stdin.end("exit\r");
      await terminal;
    },
  );
}
