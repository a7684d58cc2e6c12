import type { Follower, FollowerStore } from "../store/followers";

const MAX_FOLLOWERS = { fromOneHost: 10_000, inAll: 100_000 };

/** Adds a follower whose actor is stored, unless there is no room. Returns whether they follow now. */
export function admitFollower(
  followers: FollowerStore,
  { account, follow }: Pick<Follower, "account" | "follow">,
): boolean {
  const isFull =
    followers.count() >= MAX_FOLLOWERS.inAll || followers.countOnHostOf(account) >= MAX_FOLLOWERS.fromOneHost;
  if (isFull && !followers.get(account)) return false;
  followers.add(account, follow);
  return true;
}
