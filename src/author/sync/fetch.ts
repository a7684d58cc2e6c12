import { resultOf } from "../../git/repository";
import { UserError } from "../../model/problem";
import { failureReason, resultWithIdleTimeout } from "./connection";
import type { Workspace } from "../git/workspace";

/** Git reports download progress only if it keeps the pack, and progress tells a slow connection from a dead one. */
const FETCH = ["-c", "fetch.unpackLimit=1", "fetch", "--progress", "--no-recurse-submodules"];

/** Fetches the remote's branch and returns its last commit, or undefined if the remote has no such branch yet. */
export async function fetchBranch(
  workspace: Workspace,
  remote: string,
  branch: string,
  timeoutSeconds?: number,
): Promise<string | undefined> {
  const child = workspace.with({ LC_ALL: "C" }).spawn([...FETCH, "--", remote, `refs/heads/${branch}`]);
  const { status, stderr } = await (timeoutSeconds
    ? resultWithIdleTimeout(child, timeoutSeconds)
    : resultOf(child));
  if (status === 0) return workspace.run(["rev-parse", "FETCH_HEAD"]);
  if (/couldn't find remote ref/i.test(stderr)) return undefined;
  throw new UserError(failureReason(stderr) || "git fetch failed");
}
