// A post can be in several lists, and a like must show in all of them.
import { signal } from "@preact/signals";
import type { AppPost } from "../../../service/wire/app-calls";
import { act } from "../service/request";

const changed = signal<ReadonlyMap<string, AppPost>>(new Map());
const FLAGS = { like: "isLiked", boost: "isBoosted", bookmark: "isBookmarked" } as const;

export type Reaction = keyof typeof FLAGS;

export function latest(post: AppPost): AppPost {
  const other = changed.value.get(post.id);
  return other && other.readAt >= post.readAt ? other : post;
}

function note(post: AppPost): void {
  changed.value = new Map(changed.peek()).set(post.id, post);
}

export function hasReaction(post: AppPost, kind: Reaction): boolean {
  return post[FLAGS[kind]];
}

/** Shows at once, and is taken back if it fails. */
export async function toggleReaction(post: AppPost, kind: Reaction): Promise<void> {
  const isOn = !hasReaction(post, kind);
  note({ ...post, [FLAGS[kind]]: isOn, readAt: Infinity });
  try {
    note(await act("react", { id: post.id, kind, isOn }));
  } catch (error) {
    note(post);
    throw error;
  }
}

export async function vote({ id }: AppPost, choices: number[]): Promise<void> {
  note(await act("vote", { id, choices }));
}
