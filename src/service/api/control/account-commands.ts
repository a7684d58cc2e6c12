// What `status-git account` runs on the server.
import { text } from "node:stream/consumers";
import { wholeHandle } from "../../../model/account";
import { counted, formatNumber } from "../../../model/count";
import { quoted, UserError } from "../../../model/problem";
import { print, printData, printError } from "../../../terminal/print";
import { restoreAccount, saveAccount } from "../../backup";
import type { Service } from "../../service";

const NO_HANDLE = 'this site cannot be followed yet. Add "handle": "NAME" to site.json, and push.';

function describe({ site, published, followers, jobs, ledger, moderation, identity }: Service): void {
  const [account, movedTo] = [published.account(), identity.moves.get("main")?.movedTo];
  const requests = [...jobs.records.entries(printError)].reduce(
    (sum, [, job]) => sum + jobs.unfinished(job).length,
    0,
  );
  const held = ledger.held(printError).length;
  print(account ? wholeHandle(account.handle, site.url) : NO_HANDLE);
  if (movedTo) print(`moved to: ${movedTo}`);
  print(`followers: ${formatNumber(followers.records.keys().length)}`);
  print(`responses that wait for you: ${formatNumber(moderation.waiting.keys().length)}`);
  print(`requests that wait for other servers: ${formatNumber(requests)}`);
  if (held > 0) print(`the deletion of ${counted(held)} waits for: status-git account send-deletions`);
}

function sendDeletions({ ledger }: Service): void {
  const held = ledger.held(printError);
  for (const [key, news] of held) ledger.news.set(key, { ...news, isHeld: false, since: Date.now() });
  print(
    held.length > 0 ? `the deletion of ${counted(held.length)} will be sent.` : "no deletion is waiting.",
  );
}

async function move(service: Service, name: string): Promise<void> {
  const account = service.published.account();
  if (!account) throw new UserError(NO_HANDLE);
  const fediverse = await service.fediverse();
  if (name !== "nowhere")
    print(`your followers will be asked to follow ${await fediverse.moveTo(account, name)}.`);
  else
    print(
      service.identity.moves.delete("main") ? "the account points nowhere else now." : "it has not moved.",
    );
  await fediverse.announceProfile();
}

export async function runAccountCommand(
  service: Service,
  [action = "show", name = ""]: readonly string[],
): Promise<void> {
  switch (action) {
    case "show":
      return describe(service);
    case "followers":
      for (const [, { handle, account }] of service.followers.records.entries(printError))
        print(`${handle}  ${account}`);
      return;
    case "send-deletions":
      return sendDeletions(service);
    case "move":
      return move(service, name);
    case "save":
      return printData(await saveAccount(service));
    case "restore":
      return print(
        `restored the account, with ${counted(await restoreAccount(service, await text(process.stdin)), "follower", "followers")}.`,
      );
    default:
      throw new UserError(`${quoted(action)} is no action. See status-git account --help.`);
  }
}
