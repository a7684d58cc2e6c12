/** Who may read a post, from the widest audience to the narrowest. */
export const VISIBILITIES = ["public", "unlisted", "followers", "direct"] as const;
export type Visibility = (typeof VISIBILITIES)[number];

/** These never enter git. They live in the service's database. */
export type PrivateVisibility = Extract<Visibility, "followers" | "direct">;

export function isPrivate(visibility: Visibility | undefined): visibility is PrivateVisibility {
  return visibility === "followers" || visibility === "direct";
}
