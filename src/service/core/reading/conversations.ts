import type { DirectPost } from "../../store/post-lists";
import type { Tables } from "../../store/store";
import type { Rules } from "../responses/rules";

/** Private messages that answer each other. */
export interface Conversation {
  /** That of its first message. */
  id: number;
  /** Oldest first. */
  messages: DirectPost[];
  lastId: number;
  /** The ids of the others who have written in it, or whom the owner has written to. */
  people: number[];
  isUnread: boolean;
}

export class Conversations {
  constructor(
    private readonly store: Tables<"postLists" | "privatePosts" | "actors" | "notifications" | "settings">,
    private readonly rules: Rules,
  ) {}

  /** The one with the newest message first. */
  list(): Conversation[] {
    const hidden = this.store.settings.get("hiddenConversations") ?? {};
    return this.threads()
      .map((messages) => this.describe(messages))
      .filter(
        ({ id, lastId, people }) =>
          hidden[id] !== lastId && !(people.length > 0 && people.every((it) => this.isMuted(it))),
      )
      .sort((a, b) => b.lastId - a.lastId);
  }

  markRead({ messages }: Conversation): void {
    this.store.transaction(() => messages.forEach(({ id }) => this.store.notifications.markPostRead(id)));
  }

  /** Nothing is erased, and its next message brings it back. */
  hide(conversation: Conversation): void {
    const { settings } = this.store;
    this.markRead(conversation);
    settings.set("hiddenConversations", {
      ...settings.get("hiddenConversations"),
      [conversation.id]: conversation.lastId,
    });
  }

  private threads(): DirectPost[][] {
    const all = this.store.postLists.direct();
    const byAddress = new Map(all.flatMap((it) => [[it.url ?? it.iri, it] as const, [it.iri, it] as const]));
    const threadOf = new Map<DirectPost, DirectPost[]>();
    for (const message of all) {
      // Clocks differ, so an answer can sort before what it answers.
      const path = new Set<DirectPost>();
      let above: DirectPost | undefined = message;
      for (; above && !threadOf.has(above) && !path.has(above); above = byAddress.get(above.parent ?? ""))
        path.add(above);
      const thread = (above && threadOf.get(above)) ?? [];
      for (const it of path) threadOf.set(it, thread);
      thread.push(message);
    }
    return [...new Set(threadOf.values())];
  }

  private describe(messages: DirectPost[]): Conversation {
    const { privatePosts, actors } = this.store;
    const people = messages.flatMap(
      ({ id, authorId }) =>
        authorId ?? privatePosts.recipients(id).flatMap((account) => actors.person(account)?.id ?? []),
    );
    const isUnread = messages.some((it) => it.isUnread);
    return {
      id: messages[0]?.id ?? 0,
      messages,
      lastId: messages.at(-1)?.id ?? 0,
      people: [...new Set(people)],
      isUnread,
    };
  }

  private isMuted(id: number): boolean {
    const person = this.store.actors.withId(id);
    return person !== undefined && this.rules.mutes(person);
  }
}
