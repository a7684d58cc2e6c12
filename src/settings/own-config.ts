// Running `git config` takes 5% of a push, so its output is cached until the config file changes.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { replaceFile } from "../files/disk";
import { readConfig } from "../git/config";
import type { Repository } from "../git/repository";

const QUERY = [
  "--local",
  "--includes",
  "--get-regexp",
  String.raw`^(status\.|core\.(bare|sharedrepository)$)`,
];

type CachedConfig = [question: string, answer: [name: string, value: string][]];

function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

/** Returns our settings from a repository's own config, by lower-case name. Only a push may write the cache. */
export async function readOwnConfig(
  repository: Repository,
  mayWriteCache: boolean,
): Promise<Map<string, string>> {
  const [file, path] = [
    join(repository.directory, "config"),
    join(repository.directory, "status-git-config"),
  ];
  const text = mayWriteCache ? attempt(() => readFileSync(file, "latin1")) : undefined;
  // An included config file could change without our noticing, so do not cache.
  if (text === undefined || /include/i.test(text)) return readConfig(repository, QUERY);

  const question = `${QUERY.join(" ")}\n${text}`;
  const kept = attempt(() => JSON.parse(readFileSync(path, "utf8")) as CachedConfig);
  if (kept?.[0] === question) return new Map(kept[1]);
  const config = await readConfig(repository, QUERY);
  attempt(() => {
    if (readFileSync(file, "latin1") !== text) return;
    replaceFile(path, [JSON.stringify([question, [...config]] satisfies CachedConfig)], {
      mode: statSync(file).mode,
    });
  });
  return config;
}
