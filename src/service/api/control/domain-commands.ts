// The steps that `status-git move-domain` runs on the server.
import { counted } from "../../../model/count";
import { quoted, UserError } from "../../../model/problem";
import type { LiveSite } from "../../site/live-site";
import type { PublishedSite } from "../../site/published-site";
import type { Tables } from "../../store/store";
import type { DomainState } from "../../wire/domain";
import type { CommandRunner } from "./terminal";

interface Needs {
  site: LiveSite;
  published: PublishedSite;
  store: Tables<"settings" | "followRequests">;
  keys: { get(): { publicKeyPem: string } };
  follower: { followAgain(): number };
  domainMove: {
    hasTold(formerUrl: string): boolean;
    tell(formerUrl: string): number;
    leftBehind(): unknown[];
  };
}

function stateOf({ site, published, store, keys }: Needs): DomainState {
  const [handle, movedTo] = [published.account()?.handle, store.settings.get("movedTo")];
  return {
    siteUrls: site.urls,
    account: handle ? { handle, movedTo, publicKeyPem: keys.get().publicKeyPem } : undefined,
    followRequests: store.followRequests.count(),
  };
}

function tell({ domainMove }: Needs, formerUrl: string, resends: boolean): string {
  const followers = (count: number): string => counted(count, "follower", "followers");
  if (resends || !domainMove.hasTold(formerUrl)) {
    const told = domainMove.tell(formerUrl);
    return told === 0
      ? "the old account has no followers to move."
      : `the old account is asking ${followers(told)} to follow the new one. status-git account shows how many have yet to.`;
  }
  const behind = domainMove.leftBehind().length;
  return behind > 0
    ? `your followers were told before. The move is yet to be made by ${followers(behind)}; add --resend to ask them again.`
    : "your followers were told before, and all have moved.";
}

export function domainCommands(needs: Needs): CommandRunner {
  const answerTo = (action: string, formerUrl: string): string => {
    switch (action) {
      case "state":
        return JSON.stringify(stateOf(needs));
      // A running service takes this before it comes here.
      case "reload":
        return "the service is not running.";
      case "follow-again":
        return String(needs.follower.followAgain());
      case "tell":
      case "resend":
        return tell(needs, formerUrl, action === "resend");
      default:
        throw new UserError(`${quoted(action)} is no step of status-git move-domain.`);
    }
  };
  return ({ words: [, action = "", formerUrl = ""] }, { print }) =>
    Promise.resolve(print(answerTo(action, formerUrl)));
}
