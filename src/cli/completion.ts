import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Argument, Option, type Command } from "commander";
import { oneLine } from "../model/decode";
import { print } from "../terminal/print";
import { candidatesAfter, FILES } from "./candidates";
import { withExamples } from "./help";

/** Prints completions for the shell scripts: `files`, or `values` followed by one per line. */
async function answer(program: Command, words: readonly string[]): Promise<void> {
  // Outside a clone there are no topics or statuses, and an error would only spoil the prompt.
  const found = await candidatesAfter(program, words.slice(0, -1), words.at(-1) ?? "").catch(() => []);
  if (found === FILES) return print(FILES);
  print(
    ["values", ...found.map(([value, description = ""]) => `${value}\t${oneLine(description)}`)].join("\n"),
  );
}

export function addCompletionCommand(program: Command): void {
  const command = program
    .command("completion")
    .summary("print a script that completes commands in your shell")
    .description(
      "Print a script that completes commands, flags, topics and identifiers. Load it when your shell starts.",
    )
    .addArgument(new Argument("<shell>", "the shell that you use").choices(["bash", "zsh", "fish"]))
    .addOption(new Option("--complete").hideHelp())
    .allowExcessArguments()
    .action((shell: string, { complete }: { complete?: boolean }) =>
      complete
        ? answer(program, command.args.slice(1))
        : print(
            readFileSync(join(__dirname, `../deploy/completion.${shell}`), "utf8")
              .replaceAll("\r\n", "\n")
              .trimEnd(),
          ),
    );
  withExamples(
    command,
    "completion bash > ~/.local/share/bash-completion/completions/status-git",
    'completion zsh > "${fpath[1]}/_status-git"',
    "completion fish > ~/.config/fish/completions/status-git.fish",
  );
}
