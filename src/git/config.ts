import type { Repository } from "./repository";

/** What `git config` lists for `query`, by name. Of several values the last counts, as it does for git. */
export async function readConfig(
  repository: Repository,
  query: readonly string[],
): Promise<Map<string, string>> {
  const config = new Map<string, string>();
  for (const record of (await repository.ask(["config", "-z", ...query]))?.split("\0") ?? []) {
    const [name = "", ...lines] = record.split("\n");
    // To git, a key without a value means true. None of our own settings is a boolean.
    config.set(name, lines.length === 0 && !name.startsWith("status.") ? "true" : lines.join("\n"));
  }
  return config;
}

export function isTrue(value: string | undefined): boolean {
  return /^(?:true|yes|on|0*[1-9]\d*)$/i.test(value ?? "");
}
