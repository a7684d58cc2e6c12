// What `status-git follow`, `mute`, `block` and their opposites run on the server.
import { counted } from "../../../model/count";
import { messageOf, UserError } from "../../../model/problem";
import { utcDateTime } from "../../../model/time";
import type { Following, FollowOutcome } from "../../core/following/following";
import type { Silencing } from "../../core/following/silencing";
import { labelOf } from "../../core/notifying/notification-text";
import type { PostViews } from "../../core/reading/post-views";
import type { Moderation } from "../../core/responses/moderation";
import type { ListedFollow } from "../../wire/posts";
import { commandsOf, printJson } from "./arguments";
import type { CommandRunner, Terminal } from "./terminal";

/** How many addresses of a list are looked up at once. */
const LOOKUPS_AT_ONCE = 6;

interface Needs {
  following: Following;
  silencing: Silencing;
  moderation: Moderation;
  views: PostViews;
}

function describeOutcome({ follow, isNew }: FollowOutcome): string {
  const who = labelOf(follow);
  if (follow.isAccepted) return isNew ? `following ${who}.` : `you follow ${who} already.`;
  return `asked${isNew ? "" : " again"} to follow ${who}. Until that is accepted, status-git following marks it as waiting.`;
}

/** One address that fails does not stop the others. */
async function followAll(
  { following }: Needs,
  addresses: readonly string[],
  terminal: Terminal,
): Promise<void> {
  const [queue, failed] = [new Set(addresses).values(), [] as string[]];
  const work = async (): Promise<void> => {
    for (const address of queue) {
      try {
        terminal.print(describeOutcome(await following.follow(address, { inBackground: true })));
      } catch (error) {
        failed.push(address);
        terminal.printError(`skipped: ${messageOf(error)}`);
      }
    }
  };
  await Promise.all(Array.from({ length: LOOKUPS_AT_ONCE }, work));
  if (failed.length > 0)
    throw new UserError(
      `${failed.length} of ${counted(new Set(addresses).size, "address", "addresses")} could not be followed. The command can be run again.`,
    );
}

function listFollows({ following, views }: Needs): ListedFollow[] {
  return following.list().map(({ actorId, isAccepted, createdAt, trouble }) => ({
    ...views.account(actorId),
    ...{ isAccepted, since: utcDateTime(createdAt), trouble },
  }));
}

function lineOf(follow: ListedFollow): string {
  const { isFeed, account, url, isAccepted, trouble } = follow;
  const note = trouble ?? (isAccepted ? undefined : "waiting to be accepted");
  return `${labelOf(follow)}  ${isFeed ? account : url}${note ? `  (${note})` : ""}`;
}

function printList(lines: readonly string[], whenEmpty: string, { print, printError }: Terminal): void {
  if (lines.length > 0) print(lines.join("\n"));
  else printError(whenEmpty);
}

export function followingCommands(needs: Needs): [string, CommandRunner][] {
  const { following, silencing, moderation } = needs;
  return commandsOf({
    // The addresses come as input, since a list may be longer than a command line.
    async follow({ input }, terminal) {
      const [first = "", ...others] = JSON.parse(input) as string[];
      if (others.length > 0) await followAll(needs, [first, ...others], terminal);
      else terminal.print(describeOutcome(await following.follow(first)));
    },
    async unfollow({ names }, { print }) {
      for (const name of names) print(`you no longer follow ${labelOf(await following.unfollow(name))}.`);
    },
    following({ flags }, terminal) {
      if (flags.json) return printJson(terminal, listFollows(needs));
      printList(
        listFollows(needs).map(lineOf),
        "you follow nobody yet. See status-git follow --help.",
        terminal,
      );
    },
    mute({ names }, terminal) {
      if (names.length === 0) printList(silencing.muted(), "nobody is muted.", terminal);
      for (const name of names) terminal.print(`muted ${silencing.mute(name)}.`);
    },
    unmute: ({ names }, { print }) =>
      names.forEach((name) => print(`${silencing.unmute(name)} is not muted now.`)),
    async block({ names }, terminal) {
      if (names.length === 0) printList(silencing.blocked(), "nobody is blocked.", terminal);
      else (await moderation.decide("block", names)).forEach(terminal.print);
    },
    unblock: ({ names }, { print }) =>
      names.forEach((name) => print(`${silencing.unblock(name)} is not blocked now.`)),
  });
}
