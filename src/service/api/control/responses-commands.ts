import { DECISIONS, type ListedResponse } from "../../../model/listed-response";
import { quoted, UserError } from "../../../model/problem";
import { print, printData, printError } from "../../../terminal/print";
import type { Service } from "../../service";
import { decide, listResponses } from "../../responses/decisions";
import { spelledWho } from "../../core/responses/rules";

function printResponse(response: ListedResponse): void {
  const { id, published, kind, author, about, summary, text, url } = response;
  print(
    `${id}  ${published.slice(0, 10)}  ${kind} by ${author.handle}${author.name ? ` ${quoted(author.name)}` : ""}`,
  );
  if (response.isOnlyForOwner) print("  private: only you can see it");
  else if (!response.isPublic) print("  private: for the author's followers, or those that it names");
  else if (!response.canBePublished) print("  public, but about no status, so it has no place on your site");
  if (!response.isPublic) print("  every status is public, so an answer would be too");
  if (about) print(`  to ${quoted(about.label)} ${about.url}`);
  if (kind === "reply" || kind === "mention") print(`  at ${url}`);
  // Marked, so that no line of theirs can pass for one of ours.
  for (const line of [summary && `[${summary}]`, ...text.split("\n")]) if (line) print(`  > ${line}`);
}

export async function runResponsesCommand(
  service: Service,
  [action = "", ...names]: readonly string[],
): Promise<void> {
  const { rules } = service.moderation;
  if (action === "waiting" || action === "approved") {
    const listed = await listResponses(service, action);
    if (names[0] === "--json") return printData(JSON.stringify(listed));
    if (listed.length === 0)
      printError(action === "waiting" ? "no response is waiting." : "no response is published.");
    return listed.forEach(printResponse);
  }
  if (action === "rules") {
    for (const [, { verdict, who }] of rules.records.entries(printError)) print(`${verdict}  ${who}`);
    return;
  }
  if (names.length === 0) throw new UserError(`say what to ${action}. See status-git responses --help.`);
  if (action === "forget") {
    for (const who of names.map(spelledWho)) {
      if (!rules.forget(who))
        throw new UserError(`there is no rule for ${who}. See status-git responses rules.`);
      print(`${who} is neither trusted nor blocked now.`);
    }
    return;
  }
  const decision = DECISIONS.find((it) => it === action);
  if (!decision) throw new UserError(`${quoted(action)} is no action. See status-git responses --help.`);
  (await decide(service, decision, names)).forEach(print);
}
