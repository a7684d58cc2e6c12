import { setTimeout as sleep } from "node:timers/promises";
import { Option, type Command } from "commander";
import { Workspace } from "../author/git/workspace";
import { wholeHandle } from "../model/account";
import { counted } from "../model/count";
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { basePathOf } from "../model/site";
import { RELOADING, type DomainState } from "../service/wire/domain";
import { parsePublicUrl } from "../settings/settings";
import {
  caddyBlockForFormerAddress,
  ensurePlainUrl,
  nginxBlockForFormerAddress,
  onePerHost,
  type FormerAddress,
} from "../setup/former-address";
import { print, printError } from "../terminal/print";
import { askServiceForLine, serverOptions } from "./ask-service";
import { configureCaddy, type CaddyOptions } from "./domain-caddy";
import { checkAccount, checkRedirect, checkService, checkSite, type Fault } from "./domain-checks";
import { publishAt, readDomainSettings, type StoredSettings } from "./domain-settings";
import { withExamples } from "./help";

interface Options extends CaddyOptions {
  from?: string;
  webServer: "caddy" | "nginx";
  resend?: boolean;
}

interface Move extends FormerAddress, StoredSettings {
  /** Whether the server has the new address already, from `install` or from an earlier run. */
  hasBegun: boolean;
  /** Whether this run has seen to the web server, so that the owner has nothing to edit. */
  hasConfiguredCaddy?: boolean;
}

const RELOAD_TIMEOUT = 60_000;

function planMove(publicUrl: string, from: string | undefined, stored: StoredSettings): Move {
  const hasBegun = stored.publicUrl === publicUrl;
  const others = stored.formerUrls.filter((url) => url !== publicUrl);
  const formerUrl = from ?? (hasBegun ? others.at(-1) : stored.publicUrl);
  if (!formerUrl || formerUrl === publicUrl)
    throw new UserError(
      `the site is at ${stored.publicUrl}. Give its new address, or name the one that it had before with --from.`,
    );
  if (!hasBegun && formerUrl !== stored.publicUrl)
    throw new UserError(`the site is at ${stored.publicUrl}, and not at ${formerUrl}. Leave out --from.`);
  const formerUrls =
    hasBegun && others.includes(formerUrl)
      ? others
      : [...others.filter((url) => url !== formerUrl), formerUrl];
  if (new URL(formerUrl).host === new URL(publicUrl).host)
    throw new UserError(
      `${formerUrl} and ${publicUrl} are on one domain. To change only the path or the scheme, run status-git install with --public-url ${shellWord(publicUrl)} --former-urls ${shellWord(formerUrls.join(" "))}`,
    );
  [formerUrl, publicUrl].forEach(ensurePlainUrl);
  return { ...stored, publicUrl, formerUrl, formerUrls, hasBegun };
}

/** Only the blocks go to standard output, so that they can be saved as a file. */
function printConfiguration(move: Move, { webServer }: Options): void {
  const { origin, hostname } = new URL(move.publicUrl);
  const basePath = basePathOf(move.publicUrl);
  const change =
    webServer === "caddy"
      ? `In Caddy, change the site's address (SITE_ADDRESS) to ${origin}` +
        (basePath === basePathOf(move.formerUrl) ? "" : `, and BASE_PATH to "${basePath}"`)
      : `In nginx, change the site's server_name to ${hostname}, with a certificate for that name`;
  printError(`Point ${hostname} at the server, and keep the old domain pointed there.`);
  printError(`${change}. Then add this, and reload ${webServer === "caddy" ? "Caddy" : "nginx"}:\n`);
  const blockFor = webServer === "caddy" ? caddyBlockForFormerAddress : nginxBlockForFormerAddress;
  for (const formerUrl of onePerHost([...move.formerUrls, move.formerUrl], move.publicUrl))
    for (const line of blockFor({ ...move, formerUrl }).split("\n")) print(line);
}

type Checks = (Promise<Fault> | undefined)[];

async function faultsOf(checks: Checks): Promise<Fault[]> {
  return (await Promise.all(checks.filter((it) => it !== undefined))).filter(Boolean);
}

async function ensureNoFault(checks: Checks, move: Move, options: Options, state: string): Promise<void> {
  const faults = await faultsOf(checks);
  if (faults.length === 0) return;
  if (!options.dryRun && !move.hasConfiguredCaddy) printConfiguration(move, options);
  throw new UserError(
    `the web server is not ready.\n  ${faults.join("\n  ")}\n${state} Mend that, and run this again.`,
  );
}

async function runStep(options: Options, ...words: string[]): Promise<string> {
  const answer = await askServiceForLine(options, ["domain", ...words]);
  if (answer !== undefined) return answer;
  throw new UserError(
    "the service failed. If it has not been restarted since the last upgrade, restart it. Then run this again.",
  );
}

async function stateOfService(options: Options): Promise<DomainState> {
  return JSON.parse(await runStep(options, "state")) as DomainState;
}

function hasAddressesOf({ publicUrl, formerUrls }: Move, { siteUrls }: DomainState): boolean {
  return siteUrls.join(" ") === [publicUrl, ...formerUrls].join(" ");
}

/** Has a running service read its settings again, and waits until it answers at the new address. */
async function reloadService(move: Move, options: Options): Promise<void> {
  if ((await runStep(options, "reload")) !== RELOADING) return;
  // A command waits for the database, so after this one the service has stopped.
  await stateOfService(options);
  const end = Date.now() + RELOAD_TIMEOUT;
  while ((await checkService(move.publicUrl)) && Date.now() < end) await sleep(200);
  if (hasAddressesOf(move, await stateOfService(options))) return;
  throw new UserError(
    "the service has not taken up the new address. Restart it, without PUBLIC_URL or FORMER_URLS in its environment or flags, and run this again.",
  );
}

function ensureAccountCanMove({ hasBegun }: Move, state: DomainState | undefined): void {
  const account = state?.account;
  if (account?.movedTo)
    throw new UserError(
      `the account has moved to ${account.movedTo}. Run status-git account move nowhere first.`,
    );
  if (!hasBegun && state?.account && state.followRequests > 0)
    throw new UserError(
      "a request to follow cannot move with you. Accept or reject those that status-git account requests lists, and run this again.",
    );
}

function checkOldDomain({ formerUrl, publicUrl }: Move, state: DomainState | undefined): Checks {
  return [checkRedirect(formerUrl, publicUrl), state?.account && checkAccount(formerUrl, state.account)];
}

function checkNewDomain({ publicUrl, formerUrls }: Move, state: DomainState | undefined): Checks {
  return [checkSite(publicUrl, [publicUrl, ...formerUrls]), state && checkService(publicUrl)];
}

async function needsConfiguring(
  move: Move,
  options: Options,
  state: DomainState | undefined,
): Promise<boolean> {
  if (!move.isSetUp || options.webServer !== "caddy") return false;
  return (await faultsOf([...checkNewDomain(move, state), ...checkOldDomain(move, state)])).length > 0;
}

/** Stops before the site is changed, unless the move can be finished. One that has begun needs only its new address. */
async function ensureReady(move: Move, options: Options, state: DomainState | undefined): Promise<void> {
  const checks = [...checkNewDomain(move, state), ...(move.hasBegun ? [] : checkOldDomain(move, state))];
  const wayBack = move.hasBegun ? "" : " If you give up the move, status-git setup puts it back.";
  const changed = move.hasConfiguredCaddy
    ? `Only Caddy's configuration was changed.${wayBack}`
    : "Nothing was changed.";
  await ensureNoFault(checks, move, options, changed);
}

/** So that this clone prints the new permalinks, and knows the old ones as the site's own. */
async function updateClone({ publicUrl, formerUrls }: Move, { repository }: Options): Promise<void> {
  const workspace = await Workspace.open().catch(() => undefined);
  const isOfThisSite = !repository || [publicUrl, ...formerUrls].includes((await workspace?.siteUrl()) ?? "");
  if (!workspace || !isOfThisSite) return;
  await workspace.setConfig("status.publicUrl", publicUrl);
  await workspace.setConfig("status.formerUrls", formerUrls.join(" "));
}

async function moveAccount(
  move: Move,
  options: Options,
  account: NonNullable<DomainState["account"]>,
): Promise<void> {
  const { publicUrl, formerUrl } = move;
  const untold = "This run has told your followers nothing.";
  await ensureNoFault([checkAccount(publicUrl, account, formerUrl)], move, options, untold);
  // This needs nothing of the old domain, which may be lost.
  const followed = Number(await runStep(options, "follow-again"));
  if (followed > 0)
    print(`following ${counted(followed, "account", "accounts")} again from the new address.`);
  await ensureNoFault(
    [checkAccount(formerUrl, account), checkRedirect(formerUrl, publicUrl)],
    move,
    options,
    untold,
  );
  print(await runStep(options, options.resend ? "resend" : "tell", formerUrl));
  print(`you are ${wholeHandle(account.handle, publicUrl)} now.`);
}

async function moveDomain(address: string, options: Options): Promise<void> {
  const publicUrl = parsePublicUrl(
    /^[\w.-]+$/.test(address) ? `https://${address}` : address,
    "the new address",
  );
  const from = options.from && parsePublicUrl(options.from, "--from");
  const move = planMove(publicUrl, from, await readDomainSettings(options));
  const state = move.servicePort === undefined ? undefined : await stateOfService(options);
  ensureAccountCanMove(move, state);
  move.hasConfiguredCaddy =
    (await needsConfiguring(move, options, state)) && (await configureCaddy(move, options));
  if (options.dryRun && !move.hasConfiguredCaddy) printConfiguration(move, options);
  if (!options.dryRun || !move.hasConfiguredCaddy) await ensureReady(move, options, state);
  if (options.dryRun) return printError("nothing was changed. To move, run this without --dry-run.");

  await publishAt(options, move);
  await updateClone(move, options);
  print(`the site is published at ${publicUrl}, and its threads know the permalinks of ${move.formerUrl}.`);
  if (state && !hasAddressesOf(move, state)) await reloadService(move, options);
  if (state?.account) await moveAccount(move, options, state.account);
  else
    await ensureNoFault(
      [checkRedirect(move.formerUrl, publicUrl)],
      move,
      options,
      "Old links do not work yet.",
    );
  print(`${move.formerUrl} redirects to the new address. Keep that domain for as long as you can.`);
  if (state) print("sign your phone and your apps in again at the new address, with status-git pair.");
}

export function addMoveDomainCommand(program: Command): void {
  const command = program
    .command("move-domain")
    .summary("move the site to a new domain")
    .description(
      "Publish the site at a new address, and keep its threads and old permalinks. If the site can be followed, its followers are asked to move too, " +
        "which cannot be taken back. If setup has configured Caddy, this updates that configuration. Otherwise it prints the one that is needed. It is safe to run again.",
    )
    .argument("<address>", "the new address, such as https://new.example")
    .option("--from <url>", "the old address, if install has changed it already")
    .addOption(
      new Option("--web-server <name>", "whose configuration to print")
        .choices(["caddy", "nginx"])
        .default("caddy"),
    )
    .option("-y, --yes", "update the configuration that setup gave Caddy without asking")
    .option("--caddyfile <path>", "Caddy's main configuration, if setup was given one")
    .option("--dry-run", "print the configuration and check it, but change nothing")
    .option("--resend", "ask the followers again who have not moved yet")
    .action(moveDomain);
  for (const option of serverOptions()) command.addOption(option);
  withExamples(
    command,
    "move-domain https://new.example",
    "move-domain https://new.example --from https://old.example",
  );
}
