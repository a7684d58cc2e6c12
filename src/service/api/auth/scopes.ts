import type { WordName } from "../../../model/words";

/** What a token can be allowed, with the word that asks the owner for it. */
export const SCOPES: ReadonlyMap<string, WordName> = new Map([
  ["create", "mayCreate"],
  ["draft", "mayDraft"],
  ["update", "mayUpdate"],
  ["delete", "mayDelete"],
  ["undelete", "mayDelete"],
  ["media", "mayUpload"],
  ["read", "mayRead"],
]);

/** The scopes of which one must be held. Micro.blog's app asks only for `create`, yet uploads and reads. */
export const NEEDED = {
  create: ["create", "draft"],
  update: ["update"],
  publish: ["create"],
  delete: ["delete"],
  undelete: ["undelete", "delete"],
  upload: ["media", "create", "draft", "update"],
  read: ["read", "create", "update"],
} as const;

const ACTION_WORDS: Partial<Record<keyof typeof NEEDED, WordName>> = { upload: "mayUpload", read: "mayRead" };

/** The words for everything that `scope` allows, its own first. The owner must not be told less than is granted. */
export function wordsForScope(scope: string): WordName[] {
  const implied = Object.entries(NEEDED)
    .filter(([, scopes]) => scopes.some((it) => it === scope))
    .map(([action]) => ACTION_WORDS[action as keyof typeof NEEDED]);
  return [...new Set([SCOPES.get(scope), ...implied])].filter((word) => word !== undefined);
}
