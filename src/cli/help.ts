import type { Command } from "commander";

export function withExamples(command: Command, ...examples: string[]): void {
  const lines = examples.map((example) => `  status-git ${example}`);
  command.addHelpText("after", `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.join("\n")}`);
}
