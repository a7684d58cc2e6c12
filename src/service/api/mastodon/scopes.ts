import type { WordName } from "../../../model/words";

const SUBJECTS = [
  ...[
    "accounts",
    "blocks",
    "bookmarks",
    "conversations",
    "favourites",
    "filters",
    "follows",
    "lists",
    "media",
  ],
  ...["mutes", "notifications", "reports", "search", "statuses"],
] as const;

/** What a route needs. `profile` opens the owner's own account alone. */
export type Scope = `${"read" | "write"}:${(typeof SUBJECTS)[number]}` | "profile";

export const ALL_SCOPES = ["read", "write", "follow"];

/** Apps ask for `push` as a matter of course. It opens nothing here. */
const KNOWN = new Set([
  ...ALL_SCOPES,
  "push",
  "profile",
  ...SUBJECTS.flatMap((it) => [`read:${it}`, `write:${it}`]),
]);

export function isKnownScope(name: string): boolean {
  return KNOWN.has(name);
}

/** Any other, such as one for administrators, is left out. */
export function knownScopesIn(written: string): string[] {
  return [...new Set(written.split(/[\s,+]+/).filter(isKnownScope))];
}

export function covers(held: readonly string[], needed: string): boolean {
  if (held.includes(needed) || held.includes(needed.replace(/:.*/, ""))) return true;
  if (needed === "profile") return covers(held, "read:accounts");
  return held.includes("follow") && /:(?:follows|blocks|mutes)$/.test(needed);
}

/** The words that ask the owner for a scope. Those for a part of `read` or `write` name the whole. */
export function wordForScope(name: string): WordName | undefined {
  const words: Record<string, WordName> = {
    read: "mayReadAll",
    write: "mayWriteAll",
    follow: "mayFollow",
    profile: "mayReadProfile",
  };
  return words[name.replace(/:.*/, "")];
}
