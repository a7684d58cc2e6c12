import * as z from "zod/mini";
import type { Inbox } from "../../core/notifying/inbox";
import type { Notifications } from "../../core/notifying/notifications";
import type { Overflows } from "../../core/overflows";
import type { Moderation } from "../../core/responses/moderation";
import type { UndoableDecisions } from "../../core/responses/undoable-decisions";
import type { LiveSite } from "../../site/live-site";
import type { Tables } from "../../store/store";
import { PAGE_LENGTH } from "../../wire/app-calls";
import { INBOX_LISTS, REVERSIBLE_DECISIONS } from "../../wire/inbox";
import { releaseOf } from "../pages/release";
import { readProfile } from "../pages/site-profile";
import { appPostOf, type PostNeeds } from "./app-posts";
import { NOTHING, PAGING, type Handlers } from "./handler";

export interface InboxNeeds extends PostNeeds {
  site: LiveSite;
  store: Tables<"posts" | "notifications">;
  inbox: Inbox;
  notifications: Notifications;
  decisions: UndoableDecisions;
  moderation: Moderation;
  overflows: Overflows;
}

const SHORT_ID = z.string().check(z.regex(/^[\da-f]{8}$/));
const SELECTION = z.union([
  SHORT_ID,
  z.object({ kind: z.enum(["like", "boost"]), about: z.string(), upTo: z.int() }),
]);

export function inboxCalls(
  needs: InboxNeeds,
): Handlers<"summary" | "inbox" | "markRead" | "decide" | "undo" | "blockSender"> {
  const { site, store, inbox, notifications, decisions, moderation, overflows, views } = needs;
  return {
    summary: {
      input: NOTHING,
      run: async () => ({
        release: releaseOf(await readProfile(site)),
        me: views.account(undefined),
        unread: notifications.countUnread(),
        newestNotification: store.notifications.newestId(),
        waiting: inbox.countWaiting(),
        refused: [...overflows.recent().values()].reduce((sum, { count }) => sum + count, 0),
      }),
    },
    inbox: {
      input: z.object({ ...PAGING, list: z.enum(INBOX_LISTS) }),
      run: ({ list, limit = PAGE_LENGTH, from }) => {
        const { items, next } = inbox.page(list, limit, from);
        return { items: items.map((it) => ({ ...it, post: it.post && appPostOf(needs, it.post) })), next };
      },
    },
    markRead: {
      input: z.object({ ids: z.array(z.int()), applauseUpTo: z.optional(z.int()) }),
      run: ({ ids, applauseUpTo }) => (inbox.markRead(ids, applauseUpTo), null),
    },
    decide: {
      input: z.object({ decision: z.enum(REVERSIBLE_DECISIONS), selections: z.array(SELECTION) }),
      run: ({ decision, selections }) => decisions.decide(decision, selections),
    },
    undo: { input: z.object({ undo: z.string() }), run: ({ undo }) => decisions.undo(undo).then(() => null) },
    blockSender: {
      input: z.object({ response: SHORT_ID }),
      run: ({ response }) => moderation.decide("block", [response]).then(() => null),
    },
  };
}
