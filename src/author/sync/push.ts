import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { QUICK_CHECK, QUICK_CHECK_SETTING } from "../../git/quick-check";
import { resultOf } from "../../git/repository";
import { DEFAULT_BRANCH } from "../../settings/settings";
import { isInStatusArea } from "../../model/folders";
import { messageOf, UserError } from "../../model/problem";
import { shellWord } from "../../model/shell";
import { SITE_JSON } from "../../model/site-json";
import { catchUp } from "./catch-up";
import type { ObjectWriter } from "../git/object-writer";
import type { Workspace } from "../git/workspace";

export interface Destination {
  /** Absent if the repository has no remote. */
  remote?: string;
  branch: string;
}

const MAX_ATTEMPTS = 12;
const REMOTE_MOVED =
  /^!.*\((?:fetch first|non-fast-forward|failed to update ref|incorrect old value provided|reference already exists)\)$/m;

/** Guards against posting into an unrelated repository that happens to be the working directory. */
async function looksLikeSite(workspace: Workspace): Promise<boolean> {
  if (!(await workspace.head())) return true;
  return (await workspace.committedIn("")).some(({ path }) => path === SITE_JSON || isInStatusArea(path));
}

async function usualRemote(workspace: Workspace): Promise<string | undefined> {
  const remotes = [...(await workspace.allConfig()).keys()].flatMap(
    (name) => /^remote\.(.+)\.url$/.exec(name)?.[1] ?? [],
  );
  return remotes.length === 1 ? remotes[0] : remotes.find((name) => name === "origin");
}

/** The remote that publishes, whichever branch is checked out. */
export async function remoteOf(workspace: Workspace): Promise<string | undefined> {
  const live = (await workspace.config("status.liveBranch")) ?? DEFAULT_BRANCH;
  return (await workspace.config(`branch.${live}.remote`)) ?? usualRemote(workspace);
}

/** Returns where the current branch is pushed. Call it before anything is typed or written, to fail early. */
export async function destinationOf(workspace: Workspace): Promise<Destination> {
  const [branch] = await Promise.all([workspace.branchName(), workspace.allConfig()]);
  const [upstream, upstreamRemote, live = DEFAULT_BRANCH] = await Promise.all([
    workspace.config(`branch.${branch}.merge`),
    workspace.config(`branch.${branch}.remote`),
    workspace.config("status.liveBranch"),
  ]);
  const remoteBranch = upstream?.replace(/^refs\/heads\//, "");
  if (branch !== live && !(await looksLikeSite(workspace))) {
    const fix = `Change to your statuses. If this is where they go: git config status.liveBranch ${branch}`;
    throw new UserError(
      `the branch ${branch} of ${workspace.directory} holds no statuses and no ${SITE_JSON}. ${fix}`,
    );
  }
  if (upstreamRemote && upstreamRemote !== "." && remoteBranch === branch)
    return { remote: upstreamRemote, branch };
  if (branch !== live) {
    const fix = `Run git switch ${live}, or add --no-push. If ${branch} is what your server publishes: git config status.liveBranch ${branch}`;
    throw new UserError(`this is the branch ${branch}, and the published one is ${live}. ${fix}`);
  }
  return { remote: await usualRemote(workspace), branch };
}

/** Returns the flags that enable the quick check for a local remote. For other remotes, `install` configures it. */
async function quickCheckFlags(workspace: Workspace, remote: string): Promise<string[]> {
  const [url = "", ...overrides] = await Promise.all(
    ["url", "pushUrl", "receivePack"].map((name) => workspace.config(`remote.${remote}.${name}`)),
  );
  if (overrides.some(Boolean) || !existsSync(resolve(workspace.directory, url, "objects"))) return [];
  return [`--receive-pack=git -c ${shellWord(`${QUICK_CHECK_SETTING}=${QUICK_CHECK}`)} receive-pack`];
}

async function pushOnce(
  workspace: Workspace,
  remote: string,
  branch: string,
  onLine: (line: string) => void,
): Promise<{ outcome: "pushed" | "behind" | "failed"; cause: string }> {
  const child = workspace.spawn([
    "push",
    "--porcelain",
    "--set-upstream",
    ...(await quickCheckFlags(workspace, remote)),
    "--",
    remote,
    `HEAD:refs/heads/${branch}`,
  ]);
  createInterface({ input: child.stderr as Readable }).on("line", (line) => {
    if (line.startsWith("remote: ")) onLine(line.slice("remote: ".length).trimEnd());
  });
  const { status, stdout, stderr } = await resultOf(child);
  const outcome = status === 0 ? "pushed" : REMOTE_MOVED.test(stdout.toString()) ? "behind" : "failed";
  const refusal = /^!.*\t(.*)$/m.exec(stdout.toString())?.[1];
  return {
    outcome,
    cause:
      refusal ??
      stderr.split(/\r?\n/).find((line) => /\S/.test(line) && !/^(?:remote|Warning):/.test(line)) ??
      "",
  };
}

/** Pushes, rebasing first if another machine has posted. `onLine` receives the server's output. */
export async function push(
  writer: ObjectWriter<Workspace>,
  { remote, branch }: Destination,
  onLine: (line: string) => void,
): Promise<{ repeated: string[] }> {
  const workspace = writer.branch;
  const fail = (cause: string, fix: string): never => {
    throw new UserError(`not published: ${cause.replace(/\.$/, "")}. The commit is kept. ${fix}`);
  };
  if (remote === undefined) {
    return fail(
      "there is no remote named origin",
      `Run: git remote add origin USER@HOST:PATH && git push -u origin ${branch}`,
    );
  }
  const finishing = `git pull --rebase --autostash ${remote} ${branch} && git push ${remote} ${branch}`;
  const repeated: string[] = [];
  for (let attempt = 1; ; attempt++) {
    const { outcome, cause } = await pushOnce(workspace, remote, branch, onLine);
    if (outcome === "pushed") return { repeated };
    if (outcome === "failed" || attempt === MAX_ATTEMPTS) {
      fail(
        `the push failed: ${cause}`,
        `When that is mended, run: git push ${remote} ${branch}. If something was posted elsewhere meanwhile, run: ${finishing}`,
      );
    }
    try {
      repeated.push(...(await catchUp(writer, remote, branch)));
    } catch (error) {
      fail(messageOf(error), `Run: ${finishing}`);
    }
  }
}
