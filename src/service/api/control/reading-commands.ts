// What `status-git timeline`, `notifications`, `like` and the like run on the server.
import { UserError } from "../../../model/problem";
import type { Notifications } from "../../core/notifying/notifications";
import { NoSuchPost, type PostFinder } from "../../core/reading/post-finder";
import type { PostViews } from "../../core/reading/post-views";
import { choicesIn, type Reacting, type Toggle } from "../../core/reading/reacting";
import type { Timeline } from "../../core/reading/timeline";
import type { ListedPost } from "../../wire/posts";
import { commandsOf, printJson, type Action, type Arguments } from "./arguments";
import { describeNotification, describePost } from "./post-lines";
import type { CommandRunner, Terminal } from "./terminal";

interface Needs {
  timeline: Timeline;
  notifications: Notifications;
  reacting: Reacting;
  finder: PostFinder;
  views: PostViews;
}

const DONE: Record<Toggle, string> = { like: "liked", boost: "boosted", bookmark: "bookmarked" };

/** `id` is what the list is paged by. It reads one entry more than it shows, to know whether there are older ones. */
function postList(
  read: (page: Arguments["page"]) => { id: number | string; post: ListedPost }[],
  whenEmpty: string,
): Action {
  return ({ flags, page }, terminal) => {
    const entries = read({ ...page, limit: page.limit + 1 });
    const shown = entries.slice(0, page.limit);
    if (flags.json)
      printJson(
        terminal,
        shown.map(({ post }) => post),
      );
    else if (shown.length > 0)
      terminal.print(shown.map(({ post }) => describePost(post, flags.expand)).join("\n\n"));
    else terminal.printError(page.before ? "there is nothing older." : whenEmpty);
    if (entries.length > shown.length)
      terminal.printError(`for older posts, add: --before ${shown.at(-1)?.id}`);
  };
}

function toggle({ finder, reacting, views }: Needs, kind: Toggle): Action {
  return async ({ names, flags }, { print, printError }) => {
    let missing = 0;
    for (const name of names) {
      // In a list, a post that has gone does not stop the others.
      const post = await finder.find(name).catch((error: unknown) => {
        if (names.length === 1 || !(error instanceof NoSuchPost)) throw error;
        missing++;
        printError(`skipped: ${error.message}`);
      });
      if (!post) continue;
      const [isChanged, url] = [reacting.set(post, kind, !flags.undo), views.post(post)?.url ?? name];
      if (flags.undo)
        print(isChanged ? `took back the ${kind} of ${url}` : `you have not ${DONE[kind]} ${url}`);
      else print(`${isChanged ? "" : "you have already "}${DONE[kind]} ${url}`);
    }
    if (missing > 0) throw new UserError(`${missing} of ${names.length} posts could not be found.`);
  };
}

function listNotifications({ notifications }: Needs, { flags, page }: Arguments, terminal: Terminal): void {
  const listed = notifications
    .grouped(page.limit, page.before)
    .filter(({ isRead }) => !(flags.unread && isRead));
  if (flags.json) printJson(terminal, listed);
  else if (listed.length > 0) terminal.print(listed.map(describeNotification).join("\n\n"));
  else terminal.printError(flags.unread ? "no notification is unread." : "there are no notifications.");
  // The unread are picked first, however old, so only those that were read form an unbroken run.
  const oldest = listed.length === page.limit ? listed.findLast(({ isRead }) => isRead) : undefined;
  if (oldest) terminal.printError(`for older notifications, add: --before ${oldest.id}`);
  if (!flags.peek) notifications.markRead(listed);
}

export function readingCommands(needs: Needs): [string, CommandRunner][] {
  const { timeline, finder, reacting } = needs;
  return commandsOf({
    timeline: postList(
      (page) => timeline.page(page).map((post) => ({ id: post.id, post })),
      "the timeline is empty. It shows those whom you follow and have not muted: see status-git following.",
    ),
    bookmarks: postList((page) => timeline.marked("bookmark", page), "there are no bookmarks."),
    likes: postList((page) => timeline.marked("like", page), "you have liked nothing."),
    async thread({ names: [name = ""], flags }, terminal) {
      const thread = await timeline.thread(name);
      if (flags.json) return printJson(terminal, thread);
      const { ancestors, post, descendants } = thread;
      terminal.print(
        [...ancestors, post, ...descendants].map((it) => describePost(it, flags.expand)).join("\n\n"),
      );
      const { parent } = ancestors[0] ?? post;
      if (parent) terminal.printError(`the thread goes on above, at ${parent.url}, which was not read.`);
    },
    notifications: (given, terminal) => listNotifications(needs, given, terminal),
    like: toggle(needs, "like"),
    boost: toggle(needs, "boost"),
    bookmark: toggle(needs, "bookmark"),
    async vote({ names: [name = "", ...choices] }, { print }) {
      const post = await finder.find(name);
      const poll = post.content?.poll;
      const chosen = poll ? choicesIn(poll, choices) : [];
      reacting.vote(post, chosen);
      print(`voted for: ${[...new Set(chosen)].map((index) => poll?.options[index]?.name).join(", ")}`);
    },
  });
}
