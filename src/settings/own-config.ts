// Asking git for the config is a twentieth of a push. So its answer is kept, for as long as the file is the same.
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

type Kept = [question: string, answer: [name: string, value: string][]];

function attempt<T>(step: () => T): T | undefined {
  try {
    return step();
  } catch {
    return undefined;
  }
}

/** Our settings in a repository's own config, by lower-case name. Only a push `keeps` the answer, as only it may write there. */
export async function readOwnConfig(repository: Repository, keeps: boolean): Promise<Map<string, string>> {
  const [file, path] = [
    join(repository.directory, "config"),
    join(repository.directory, "status-git-config"),
  ];
  const text = keeps ? attempt(() => readFileSync(file, "latin1")) : undefined;
  // An included file can change unseen.
  if (text === undefined || /include/i.test(text)) return readConfig(repository, QUERY);

  const question = `${QUERY.join(" ")}\n${text}`;
  const kept = attempt(() => JSON.parse(readFileSync(path, "utf8")) as Kept);
  if (kept?.[0] === question) return new Map(kept[1]);
  const config = await readConfig(repository, QUERY);
  attempt(() => {
    if (readFileSync(file, "latin1") !== text) return;
    replaceFile(path, [JSON.stringify([question, [...config]] satisfies Kept)], {
      mode: statSync(file).mode,
    });
  });
  return config;
}
