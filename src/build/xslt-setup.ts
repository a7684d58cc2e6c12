import { spawnSync } from "node:child_process";
import { fileTimes, lastChangeOf } from "../git/file-times";
import type { ReadableTree } from "../git/readable-tree";
import { skipped, warning, type Problem } from "../model/problem";
import { isStylesheetIn, PARSERS, SOURCES, TRANSFORMS } from "../model/source-paths";
import { checkLoadable, LIMITS, type TreeEntry } from "../model/tree";
import type { Commit, Xslt } from "../sources/xslt/stages";
import type { CachedXslt } from "./cache/cache";
import type { ThemeFiles } from "./theme/theme-files";

export interface XsltSetup {
  cached: CachedXslt;
  /** The inputs of parsing, and of transforming, besides the source itself. */
  parsing: unknown;
  transforming: unknown;
  open: () => Promise<Xslt>;
  close: () => void;
}

export interface XsltInput {
  source: ReadableTree;
  /** Absent in a working tree that has no commit yet. */
  commit: string | undefined;
  files: ThemeFiles;
  /** The server's XSLT setting: the program to run. */
  program: string | undefined;
  before: CachedXslt | undefined;
}

async function commitOf({ source, commit: hash }: XsltInput): Promise<Commit> {
  const text = hash ? (await source.blobs.read([{ object: hash }]))({ object: hash }).toString() : "";
  return { hash: hash ?? "", time: Number(/^committer .* (\d+) [+-]\d+$/m.exec(text)?.[1] ?? 0) };
}

async function timesOf({
  source: { repository },
  commit,
  before,
}: XsltInput): Promise<Pick<CachedXslt, "lastChange" | "times">> {
  const lastChange = commit ? await lastChangeOf(repository, commit, SOURCES) : "";
  if (lastChange === before?.lastChange) return { lastChange, times: before.times };
  return { lastChange, times: lastChange ? [...(await fileTimes(repository, lastChange, SOURCES))] : [] };
}

/** Returns undefined if the branch has no stylesheet, or if XSLT is off or cannot be run. */
export async function setUpXslt(input: XsltInput, problems: Problem[]): Promise<XsltSetup | undefined> {
  const { files, program, before } = input;
  const first = files.entries.find(
    ({ path }) => isStylesheetIn(PARSERS, path) || isStylesheetIn(TRANSFORMS, path),
  );
  if (!first) return undefined;
  if (!program) {
    const fix =
      "As it can read the server's files, only the server's owner can turn it on: status-git install REPOSITORY --xslt xsltproc";
    return void problems.push(
      warning(
        first.path,
        `XSLT is off, so sources are published without their parsers and transforms. ${fix}`,
      ),
    );
  }
  const { stdout: version, status } = spawnSync(program, ["--version"], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
  });
  if (status !== 0)
    return void problems.push(
      skipped(
        first.path,
        `${program} cannot be run, so no parser or transform is. Install xsltproc on the server.`,
      ),
    );

  const isOurs = ({ path }: TreeEntry): boolean =>
    [PARSERS, TRANSFORMS].some((it) => path.startsWith(`${it}/`)) &&
    /\.(?:xslt?|xml)$/.test(path) &&
    !/(?:^|\/)\./.test(path);
  const entries = files.entries.filter(
    (entry) => isOurs(entry) && checkLoadable(entry, LIMITS.text, problems),
  );
  const commit = await commitOf(input);
  let xslt: Xslt | undefined;
  const open = async (): Promise<Xslt> => {
    if (xslt) return xslt;
    const [{ Xslt }, contentOf] = await Promise.all([import("../sources/xslt/stages"), files.load(entries)]);
    return (xslt = new Xslt(
      program,
      commit,
      new Map(entries.map((entry) => [entry.path, contentOf(entry)])),
    ));
  };

  const key = JSON.stringify([version, entries.map(({ path, object }) => [path, object])]);
  const inspected = async (): Promise<Pick<CachedXslt, "problems" | "parsersUse" | "transformsUse">> => {
    const opened = await open();
    return {
      problems: opened.problems,
      parsersUse: opened.mentionsIn(PARSERS),
      transformsUse: opened.mentionsIn(TRANSFORMS),
    };
  };
  const cached = { ...(before?.key === key ? before : await inspected()), key, ...(await timesOf(input)) };
  problems.push(...cached.problems);
  const reads = (uses: readonly string[]): unknown => [
    key,
    uses.includes("SRCREV") && commit.hash,
    uses.includes("BUILDTIME") && commit.time,
  ];
  return {
    cached,
    parsing: reads(cached.parsersUse),
    transforming: reads(cached.transformsUse),
    open,
    close: () => xslt?.close(),
  };
}
