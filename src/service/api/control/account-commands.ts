// What `status-git account` runs on the server.
import { NO_HANDLE, wholeHandle, type Account } from "../../../model/account";
import { counted, formatNumber } from "../../../model/count";
import { quoted, UserError } from "../../../model/problem";
import type { AccountFile } from "../../core/account-file";
import type { Announcer } from "../../core/announcing/announcer";
import type { Followers } from "../../core/following/followers";
import type { Overflows } from "../../core/overflows";
import type { ResponseListing } from "../../core/responses/listing";
import type { JobRunner } from "../../jobs/job-runner";
import type { PublishedSite } from "../../site/published-site";
import type { FollowerStore } from "../../store/followers";
import type { CommandRunner, Terminal } from "./terminal";

/** Moving the account elsewhere, which a channel does. */
interface Mover {
  movedTo(): string | undefined;
  moveTo(account: Account, name: string): Promise<string>;
  cancelMove(account: Account): Promise<boolean>;
}

interface Needs {
  siteUrl: string;
  published: PublishedSite;
  followerList: Pick<FollowerStore, "count" | "list">;
  followers: Followers;
  keys: { warning(): string | undefined };
  listing: ResponseListing;
  overflows: Overflows;
  announcer: Announcer;
  jobs: JobRunner;
  accountFile: AccountFile;
  mover: Mover;
  domainMove: { leftBehind(): unknown[] };
}

const NO_ACCOUNT = `this site cannot be followed yet. ${NO_HANDLE}`;

function describe(needs: Needs, { print, printError }: Terminal): void {
  const { siteUrl, published, followerList, listing, overflows, announcer, jobs, mover, keys } = needs;
  const [account, movedTo] = [published.account(), mover.movedTo()];
  const [pending, held] = [announcer.countPending(), announcer.countHeldDeletions()];
  print(account ? wholeHandle(account.handle, siteUrl) : NO_ACCOUNT);
  if (movedTo) print(`moved to: ${movedTo}`);
  print(`followers: ${formatNumber(followerList.count())}`);
  const behind = needs.domainMove.leftBehind().length;
  if (behind > 0) print(`of these, yet to follow the new address: ${formatNumber(behind)}`);
  print(`responses that wait for you: ${formatNumber(listing.countWaiting())}`);
  print(`requests that wait for other servers: ${formatNumber(jobs.countWaiting())}`);
  if (pending > 0) print(`changes that wait to be announced: ${formatNumber(pending)}`);
  if (held > 0) print(`the deletion of ${counted(held)} waits for: status-git account send-deletions`);
  for (const warning of [...overflows.warnings(), keys.warning()]) if (warning) printError(warning);
}

async function move({ published, mover }: Needs, name: string): Promise<string> {
  const account = published.account();
  if (!account) throw new UserError(NO_ACCOUNT);
  if (name !== "nowhere")
    return `your followers will be asked to follow ${await mover.moveTo(account, name)}.`;
  return (await mover.cancelMove(account)) ? "the account points nowhere else now." : "it has not moved.";
}

export function accountCommands(needs: Needs): CommandRunner {
  return async ({ words: [, action = "show", name = ""], input }, terminal) => {
    const { print } = terminal;
    switch (action) {
      case "show":
        return describe(needs, terminal);
      case "followers":
      case "requests": {
        const listed = action === "followers" ? needs.followerList.list() : needs.followers.requests();
        if (listed.length === 0 && action === "requests") terminal.printError("nobody waits to follow you.");
        return listed.forEach(({ handle, account }) => print(`${handle}  ${account}`));
      }
      case "accept":
      case "reject": {
        const follower = needs.followers.named(name);
        needs.followers[action](follower);
        return print(
          `${follower.handle} ${action === "accept" ? "follows you now" : "is removed, and does not follow you now"}.`,
        );
      }
      case "send-deletions": {
        const count = needs.announcer.releaseDeletions();
        return print(
          count > 0 ? `the deletion of ${counted(count)} will be sent.` : "no deletion is waiting.",
        );
      }
      case "move":
        return print(await move(needs, name));
      case "save":
        terminal.printDataPart(await needs.accountFile.save());
        return print("");
      case "restore": {
        const { followers, leftOut } = await needs.accountFile.restore(input);
        print(`restored the account, with ${counted(followers, "follower", "followers")}.`);
        const unwanted = counted(leftOut, "follower or response", "followers and responses");
        if (leftOut > 0) print(`left out ${unwanted}, as blocked, rejected or deleted since.`);
        return;
      }
      default:
        throw new UserError(`${quoted(action)} is no action. See status-git account --help.`);
    }
  };
}
