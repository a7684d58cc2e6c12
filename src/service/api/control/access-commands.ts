// What `status-git pair` and `token` run on the server. Whoever may write to the repository may run them.
import { oneLine } from "../../../model/decode";
import { quoted, UserError } from "../../../model/problem";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { print, printError } from "../../../terminal/print";
import { FULL_SCOPES, ONE_TIME_MINUTES, type Access } from "../../access";
import { SCOPES } from "../auth/scopes";

const ID_DIGITS = 8;

function issueToken(access: Access, written: string, scope: string): void {
  const [name, scopes] = [oneLine(written), scope.split(/[\s,]+/).filter(Boolean)];
  const unknown = scopes.find((it) => !SCOPES.has(it));
  if (name === "") throw new UserError("give the token a name, such as that of the app.");
  if (unknown)
    throw new UserError(`${quoted(unknown)} is no scope. Use some of: ${[...SCOPES.keys()].join(" ")}`);
  print(access.issue({ kind: "token", name, scopes: scopes.length > 0 ? scopes : FULL_SCOPES }));
}

function listGrants(access: Access): void {
  const grants = access.list(printError);
  if (grants.length === 0) printError("there are no tokens, and no browser is signed in.");
  for (const [hash, { kind, created, name, scopes }] of grants)
    print(
      [
        hash.slice(0, ID_DIGITS),
        created.slice(0, 10),
        kind.padEnd(7),
        name,
        kind === "token" ? `(${scopes.join(" ")})` : "",
      ]
        .join("  ")
        .trimEnd(),
    );
}

function revokeGrants(access: Access, wanted: string): void {
  const grants = access
    .list(printError)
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

/** `siteUrl` is asked for only by the command that needs it. */
export function runOwnerCommand(
  access: Access,
  [command, first = "", second = ""]: readonly string[],
  siteUrl: () => string,
): void {
  if (command === "token") return issueToken(access, first, second);
  if (command === "tokens") return listGrants(access);
  if (command === "revoke") return revokeGrants(access, first);
  if (command !== "pair")
    throw new UserError(`${quoted(command ?? "")} is no command. Add --help to see them.`);
  const url = siteUrl() + SERVICE_ROUTES.pair;
  printError(`This link signs in the first browser that opens it, within ${ONE_TIME_MINUTES} minutes.`);
  print(`${url}?code=${access.issue({ kind: "pairing", name: oneLine(first), scopes: FULL_SCOPES })}`);
}
