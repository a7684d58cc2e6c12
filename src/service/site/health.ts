import { hasSpace, isOutOfSpace } from "../../files/space";
import type { LiveSite } from "./live-site";

/** Returns a function that says what is wrong, if anything. Anyone may ask, so it names no path and seldom runs git. */
export function healthCheck(site: LiveSite): () => Promise<string | undefined> {
  let stamp = "";
  let branchTrouble: Promise<string | undefined>;
  const checkBranch = async (): Promise<string | undefined> => {
    try {
      return (await site.hasLostBranch()) ? "the live branch has gone" : undefined;
    } catch {
      stamp = "";
      return "the repository cannot be read";
    }
  };
  return async () => {
    const { failure } = site.hook;
    if (isOutOfSpace(failure ?? "") || !hasSpace(site.gitDirectory)) return "the disk is full";
    if (stamp !== (stamp = site.stamp())) branchTrouble = checkBranch();
    return (await branchTrouble) ?? (failure && "the last publish failed");
  };
}
