import { createReadStream, statSync } from "node:fs";
import { Option, type Command } from "commander";
import { readAtMost } from "../files/read-at-most";
import { formatCsv, formatOpml, parseFollowList } from "../foreign/follow-lists";
import { counted } from "../model/count";
import { decodeBytes } from "../model/decode";
import { messageOf, UserError } from "../model/problem";
import { describeSize } from "../model/tree";
import type { ListedFollow } from "../service/wire/posts";
import { printDataPart, printError } from "../terminal/print";
import { askServiceForLine, runService } from "./ask-service";
import { addServiceCommand, passToService, type ServiceOptions } from "./service-command";

const MAX_LIST_BYTES = 16 * 1024 * 1024;
const LIST_NAME = /^[^:@]*\.(?:csv|opml|txt)$/i;

async function readList(file: string): Promise<string[]> {
  const bytes = await readAtMost(file === "-" ? process.stdin : createReadStream(file), MAX_LIST_BYTES);
  if (!bytes) throw new UserError(`${file} is over the limit of ${describeSize(MAX_LIST_BYTES)} for a list.`);
  try {
    const { addresses, skipped } = parseFollowList(decodeBytes(bytes).text);
    for (const reason of skipped) printError(`skipped: ${file}: ${reason}`);
    return addresses;
  } catch (error) {
    throw new UserError(`${file}: ${messageOf(error)}`, { cause: error });
  }
}

/** A mistyped file name must not be taken for a site's address. */
async function addressesIn(written: string): Promise<string[]> {
  const isFile = statSync(written.slice(0, 255), { throwIfNoEntry: false })?.isDirectory() === false;
  if (isFile || written === "-") return readList(written);
  if (LIST_NAME.test(written) || /^[./~]/.test(written)) throw new UserError(`there is no file ${written}.`);
  return [written];
}

async function follow(written: readonly string[], options: ServiceOptions): Promise<void> {
  const addresses = (await Promise.all(written.map(addressesIn))).flat();
  if (addresses.length === 0) throw new UserError("the list names nobody to follow.");
  await runService(options, ["follow"], JSON.stringify(addresses));
}

async function following(options: ServiceOptions & { csv?: boolean; opml?: boolean }): Promise<void> {
  if (!options.csv && !options.opml) return passToService("following", [], options);
  const answer = await askServiceForLine(options, ["following", "--json"]);
  if (!answer) return;
  const all = JSON.parse(answer) as ListedFollow[];
  const [feeds, accounts] = [all.filter(({ isFeed }) => isFeed), all.filter(({ isFeed }) => !isFeed)];
  const outlines = feeds.map(({ name, handle, account, url }) => ({
    name: name || handle,
    feedUrl: account,
    pageUrl: url,
  }));
  printDataPart(
    options.csv ? formatCsv(accounts.map(({ handle }) => handle)) : formatOpml("Followed feeds", outlines),
  );
  if (options.csv && feeds.length > 0)
    printError(`left out ${counted(feeds.length, "feed", "feeds")}, which --opml writes.`);
  if (options.opml && accounts.length > 0)
    printError(`left out ${counted(accounts.length, "account", "accounts")}, which --csv writes.`);
}

export function addFollowingCommands(program: Command): void {
  addServiceCommand(program, {
    usage: "follow <address...>",
    summary: "follow an account, a feed or a site",
    description:
      "Follow a handle, an account's address, a feed, a page that names a feed, or another x_status_git site. " +
      "In place of an address, name a file: Mastodon's CSV of follows, an OPML file, or - for standard input.",
    examples: ["follow @ann@social.example", "follow https://blog.example/", "follow following_accounts.csv"],
  }).action(follow);
  addServiceCommand(program, {
    usage: "unfollow <address...>",
    summary: "stop following",
    description: "Stop following an account or a feed. Its posts leave the timeline.",
    examples: ["unfollow @ann@social.example"],
  });
  addServiceCommand(program, {
    usage: "following",
    summary: "list whom you follow",
    description:
      "List the accounts and feeds that you follow, or write them in a form that other programs import.",
    options: [
      new Option("--json", "list them as JSON"),
      new Option("--csv", "write the accounts as Mastodon's CSV").conflicts(["json", "opml"]),
      new Option("--opml", "write the feeds as OPML").conflicts("json"),
    ],
    examples: ["following", "following --csv > follows.csv"],
  }).action(following);
  addServiceCommand(program, {
    usage: "mute [who...]",
    summary: "hide an account or a host",
    description:
      "Hide the posts and notifications of an account or a host, without telling them. With no name, list the muted.",
    examples: ["mute @ann@social.example", "mute noisy.example"],
  });
  addServiceCommand(program, {
    usage: "unmute <who...>",
    summary: "end a mute",
    description: "Show the posts of an account or a host again.",
    examples: ["unmute @ann@social.example"],
  });
  addServiceCommand(program, {
    usage: "block [who...]",
    summary: "cut off an account or a host",
    description:
      "Erase the posts and responses of an account or a host, end following in both directions, and refuse all that they send. With no name, list the blocked.",
    examples: ["block @troll@social.example", "block spam.example"],
  });
  addServiceCommand(program, {
    usage: "unblock <who...>",
    summary: "end a block",
    description:
      "Accept what an account or a host sends again. What the block has erased does not come back.",
    examples: ["unblock spam.example"],
  });
}
