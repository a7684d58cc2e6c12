import type { ChildProcess } from "node:child_process";
import { createWriteStream, mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { ensureSuccess, Repository, resultOf, type GitResult } from "../git/repository";
import { refsInHeader, SMALL_MEMORY } from "./bundle";
import { settingIn, type Manifest } from "./format";
import type { Unpacker } from "./read-archive";

/** Creates a bare repository of the kind that the backup was made from, or completes one that is there. */
export async function initLike(
  repository: Repository,
  manifest: Manifest,
  ...flags: string[]
): Promise<void> {
  const shared = settingIn(manifest, "core.sharedRepository");
  await repository
    .with({ GIT_DEFAULT_HASH: manifest.objectFormat })
    .run([...["init", "--quiet", "--bare", ...flags], ...(shared ? [`--shared=${shared}`] : [])]);
}

/** A scratch repository that takes a backup's content, so that the real one is untouched until all of it is verified. */
export class Staging implements Unpacker {
  readonly repository: Repository;
  refs: [object: string, name: string][] = [];
  readonly files: string[] = [];
  private indexing: { git: ChildProcess; result: Promise<GitResult> } | undefined;

  constructor(readonly directory: string) {
    this.repository = new Repository(directory, { GIT_DIR: directory });
  }

  manifest(manifest: Manifest): Promise<void> {
    return initLike(this.repository, manifest, "--template=");
  }

  async bundlePart(index: number, content: AsyncIterable<Buffer>): Promise<void> {
    if (index === 0) return void (this.refs = refsInHeader(await text(content)));
    const { git, result } = (this.indexing ??= this.startIndexing());
    for await (const chunk of content) {
      const failure = await new Promise((resolve) => git.stdin?.write(chunk, resolve));
      if (failure) ensureSuccess("index-pack", await result);
    }
  }

  pathOf(file: string): string {
    return join(this.directory, "files", file);
  }

  async file(path: string, content: AsyncIterable<Buffer>): Promise<void> {
    mkdirSync(dirname(this.pathOf(path)), { recursive: true });
    await pipeline(content, createWriteStream(this.pathOf(path), { flags: "wx", flush: true }));
    this.files.push(path);
  }

  /** Waits for git, and has it check that every object that the refs need is there. */
  async finish(): Promise<void> {
    this.indexing?.git.stdin?.end();
    if (this.indexing) ensureSuccess("index-pack", await this.indexing.result);
    if (this.refs.length === 0) return;
    const shallow = this.files.includes("shallow") ? { GIT_SHALLOW_FILE: this.pathOf("shallow") } : {};
    const tips = this.refs.map(([object]) => `${object}\n`).join("");
    await this.repository.with(shallow).run(["rev-list", "--objects", "--quiet", "--stdin"], tips);
  }

  /** Ends git, which would otherwise go on writing here. */
  async stop(): Promise<void> {
    this.indexing?.git.kill();
    await this.indexing?.result;
  }

  private startIndexing(): { git: ChildProcess; result: Promise<GitResult> } {
    const git = this.repository.spawn([...SMALL_MEMORY, "index-pack", "--stdin"], "pipe");
    git.stdin?.on("error", () => undefined);
    return { git, result: resultOf(git) };
  }
}
