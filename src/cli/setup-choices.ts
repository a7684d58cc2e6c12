// Works out what `setup` is asked for, from its arguments, the site that is there, and the owner's answers.
import { resolve } from "node:path";
import { parseUrl } from "../model/parse-url";
import { quoted, UserError } from "../model/problem";
import { parseSiteJson } from "../model/site-json";
import { parsePublicUrl } from "../settings/settings";
import type { Survey } from "../setup/survey";
import { serverOf, type Server } from "./ask-service";
import { ask, askUntilValid } from "./question";
import {
  DEFAULT_REPOSITORY,
  parseTarget,
  sshCommand,
  withDefaultRepository,
  type Target,
} from "./server-shell";

/** Logins that are nobody's name. */
const IMPERSONAL = /^(?:root|git|admin|ubuntu|debian|ec2-user|deploy|pi)$/;

/** Unlike git, this takes a bare `me@host` for a server. A path on this machine has a slash, or ends in `.git`. */
export function parseServer(written: string): Target {
  if (written.startsWith("ssh://")) return parseTarget(withDefaultRepository(written));
  const isHost =
    /^(?:[^@/:]+@)?(?:\[[^\]/]+\]|[^:/.][^:/]*):?$/.test(written) && !/^[^@]*\.git$/.test(written);
  const target = parseTarget(isHost ? `${written.replace(/:$/, "")}:${DEFAULT_REPOSITORY}` : written);
  return target.sshArguments ? target : { ...target, path: resolve(target.path) };
}

export async function chooseServer(written: string | undefined, ssh: string | undefined): Promise<Server> {
  const ofClone = await serverOf({ ssh }).catch(() => undefined);
  if (written === undefined && ofClone) return ofClone;
  const target =
    written === undefined
      ? askUntilValid(parseServer, "Your server, as user@host", "the server, as in: setup me@host")
      : parseServer(written);
  const known = ofClone?.target.prefix === target.prefix ? ofClone.ssh : undefined;
  return { target, ssh: sshCommand(ssh || known) };
}

/** A domain is served over https. A whole address may say otherwise. */
export function parseDomain(written: string, name = "--domain"): string {
  if (written.includes("://")) return parsePublicUrl(written, name);
  if (!parseUrl(`https://${written}`) || /^\/|[\s@?#]/.test(written))
    throw new UserError(`${name} is ${quoted(written)}. Write it like status.example.`);
  return parsePublicUrl(`https://${written}`, name);
}

export function askForDomain({ sshArguments }: Target): string {
  const host = sshArguments?.at(-1)?.replace(/^.*@/, "");
  const likely = host && /\.[a-z]{2,}$/i.test(host) ? host : undefined;
  return askUntilValid((typed) => parseDomain(typed, "the domain"), "The site's domain", "--domain", likely);
}

export function agreesToSteps(): boolean {
  return /^y(?:es)?$/i.test(ask("\nTake these steps? (y/N)", "--yes to take these steps", ""));
}

function asHandle(written: string): string | undefined {
  return parseSiteJson(Buffer.from(JSON.stringify({ handle: written })), []).handle;
}

export function parseHandle(written: string): string {
  const handle = asHandle(written);
  if (handle) return handle;
  throw new UserError(`${quoted(written)} cannot be a handle. Use letters, digits and _, as in ada_99.`);
}

/** A site keeps the service or its absence. One that has never had the choice gets the service. */
export function wantsService({ site }: Survey, asked: boolean | undefined): boolean {
  if (asked !== undefined || !site) return asked ?? true;
  return site.settings.servicePort !== undefined || !(site.isServiceOff || site.settings.layout === "static");
}

/** Returns the handle to set, if any. A site that has run the service without one is left so. */
export function chooseHandle(
  { site, user }: Survey,
  host: string,
  { handle, takesDefaults }: { handle?: string; takesDefaults: boolean },
): string | undefined {
  if (handle !== undefined) return handle === site?.handle ? undefined : handle;
  if (site?.handle || (site?.hasBranch && site.settings.servicePort)) return undefined;
  const likely = IMPERSONAL.test(user) ? undefined : asHandle(user);
  if (takesDefaults && likely) return likely;
  return askUntilValid(parseHandle, `Your handle, the NAME in @NAME@${host}`, "--handle", likely);
}
