import { InvalidArgumentError, Option, type Command } from "commander";
import { wholeNumber } from "./options";
import { addServiceCommand } from "./service-command";

const json = (): Option => new Option("--json", "print JSON");
const expand = (): Option => new Option("--expand", "show what content warnings cover, and long texts whole");
const limit = (): Option =>
  new Option("-n, --limit <count>", "show at most this many (default: 20)").argParser(wholeNumber(1, 1000));

function before(): Option {
  return new Option("--before <id>", "go on from where an earlier list ended").argParser((value) => {
    if (/^\d{1,16}$/.test(value)) return value;
    throw new InvalidArgumentError("Give the number that the earlier list ended with.");
  });
}

const listOptions = (): Option[] => [limit(), before(), expand(), json()];

const TOGGLES = {
  like: ["like a post", "Like a post. Its author is told."],
  boost: [
    "pass a post on to your followers",
    "Boost a public post to your followers. It does not appear on your site.",
  ],
  bookmark: ["keep a post for later", "Bookmark a post. Nobody is told, and it is never pruned."],
} as const;

export function addTimelineCommands(program: Command): void {
  addServiceCommand(program, {
    usage: "timeline",
    summary: "read the posts of those you follow",
    description: "Print the posts and boosts of all accounts and feeds that you follow, newest first.",
    options: listOptions(),
    examples: ["timeline", "timeline -n 100 | less"],
  });
  addServiceCommand(program, {
    usage: "thread <address>",
    summary: "read a conversation",
    description:
      "Print a post with those that it answers, which are fetched if need be, and its known replies.",
    options: [expand(), json()],
    examples: ["thread https://social.example/@ann/1234"],
  });
  addServiceCommand(program, {
    usage: "notifications",
    summary: "see who has written to you, followed, liked or boosted",
    description:
      "Print mentions, replies, private messages, quotes, follows, likes and boosts, and mark those that are shown as read.",
    options: [
      limit(),
      before(),
      new Option("--unread", "show only those that are unread"),
      new Option("--peek", "leave them unread"),
      json(),
    ],
    examples: ["notifications", "notifications --unread --peek --json"],
  });
  for (const [name, [summary, description]] of Object.entries(TOGGLES))
    addServiceCommand(program, {
      ...{ usage: `${name} <address...>`, summary, description },
      options: [new Option("--undo", "take it back")],
      examples: [
        `${name} https://social.example/@ann/1234`,
        `${name} --undo https://social.example/@ann/1234`,
      ],
    });
  for (const [name, done] of [
    ["bookmarks", "bookmarked"],
    ["likes", "liked"],
  ] as const)
    addServiceCommand(program, {
      usage: name,
      summary: `list the posts that you have ${done}`,
      description: `Print the posts that you have ${done}, the most recently ${done} first.`,
      options: listOptions(),
      examples: [name],
    });
  addServiceCommand(program, {
    usage: "vote <address> <choice...>",
    summary: "vote in a poll",
    description:
      "Vote for the options of a poll, by their numbers or their words. A vote cannot be taken back.",
    examples: ["vote https://social.example/@ann/1234 2"],
  });
}
