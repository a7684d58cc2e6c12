// What `status-git pair` and `token` run on the server. Whoever may write to the repository may run them.
import { oneLine } from "../../../model/decode";
import { quoted, UserError } from "../../../model/problem";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { FULL_SCOPES, ONE_TIME_MINUTES, type Access } from "../../core/access";
import { SCOPES } from "../auth/scopes";
import { ALL_SCOPES, isKnownScope } from "../mastodon/scopes";
import { whyNoApps } from "../mastodon/usable";
import type { CommandRunner, Terminal } from "./terminal";

const ID_DIGITS = 8;

function issueToken(access: Access, kind: "token" | "app", written: string, scope: string): string {
  const [name, scopes] = [oneLine(written), scope.split(/[\s,]+/).filter(Boolean)];
  const [usual, named] = kind === "app" ? [ALL_SCOPES, ALL_SCOPES] : [FULL_SCOPES, [...SCOPES.keys()]];
  const unknown = scopes.find((it) => !(kind === "app" ? isKnownScope(it) : SCOPES.has(it)));
  if (name === "") throw new UserError("give the token a name, such as that of the app.");
  if (unknown) throw new UserError(`${quoted(unknown)} is no scope. Use some of: ${named.join(" ")}`);
  return access.issue({ kind, name, scopes: scopes.length > 0 ? scopes : usual });
}

function listGrants(access: Access, { print, printError }: Terminal): void {
  const grants = access.list();
  if (grants.length === 0) printError("there are no tokens, and no browser is signed in.");
  for (const [hash, { kind, created, name, scopes }] of grants) {
    const columns = [hash.slice(0, ID_DIGITS), created.slice(0, 10), kind.padEnd(7), name];
    print([...columns, kind === "browser" ? "" : `(${scopes.join(" ")})`].join("  ").trimEnd());
  }
}

function revokeGrants(access: Access, wanted: string, { printError }: Terminal): void {
  const grants = access
    .list()
    .filter(([hash, { name }]) => name === wanted || hash.slice(0, ID_DIGITS) === wanted);
  if (grants.length === 0)
    throw new UserError(
      `no token or browser is ${quoted(wanted)}. Give a name or an identifier from status-git token --list.`,
    );
  for (const [hash, { kind, name }] of grants) {
    access.revoke(hash);
    printError(`revoked the ${kind} ${hash.slice(0, ID_DIGITS)} (${name}).`);
  }
}

export function accessCommands(access: Access, siteUrl: string): CommandRunner {
  return ({ words: [command, first = "", second = ""] }, terminal) => {
    if (command === "token") terminal.print(issueToken(access, "token", first, second));
    else if (command === "app-token") {
      const obstacle = whyNoApps(siteUrl);
      if (obstacle) throw new UserError(obstacle);
      terminal.print(issueToken(access, "app", first, second));
    } else if (command === "tokens") listGrants(access, terminal);
    else if (command === "revoke") revokeGrants(access, first, terminal);
    else if (command === "pair") {
      const code = access.issue({ kind: "pairing", name: oneLine(first), scopes: FULL_SCOPES });
      terminal.printError(
        `This link signs in the first browser that opens it, within ${ONE_TIME_MINUTES} minutes.`,
      );
      terminal.print(`${siteUrl}${SERVICE_ROUTES.pair}?code=${code}`);
    } else throw new UserError(`${quoted(command ?? "")} is no command. Add --help to see them.`);
    return Promise.resolve();
  };
}
