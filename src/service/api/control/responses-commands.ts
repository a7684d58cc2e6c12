// What `status-git responses` runs on the server.
import { DECISIONS, type ListedResponse } from "../../wire/listed-response";
import { quoted, UserError } from "../../../model/problem";
import type { Overflows } from "../../core/overflows";
import type { ResponseListing } from "../../core/responses/listing";
import type { Moderation } from "../../core/responses/moderation";
import { canonicalWho, type Rules } from "../../core/responses/rules";
import type { CommandRunner, Terminal } from "./terminal";

interface Needs {
  listing: ResponseListing;
  moderation: Moderation;
  rules: Rules;
  overflows: Overflows;
}

function linesOf(response: ListedResponse): string[] {
  const { id, published, kind, author, about, summary, text, url } = response;
  const lines = [
    `${id}  ${published.slice(0, 10)}  ${kind} by ${author.handle}${author.name ? ` ${quoted(author.name)}` : ""}`,
  ];
  if (response.isOnlyForOwner) lines.push("  private: only you can see it");
  else if (!response.isPublic) lines.push("  private: for the author's followers, or those that it names");
  else if (!response.canBePublished)
    lines.push("  public, but about no status, so it has no place on your site");
  if (about) lines.push(`  to ${quoted(about.label)} ${about.url}`);
  if (kind === "reply" || kind === "mention") lines.push(`  at ${url}`);
  // Marked, so that no line of theirs can pass for one of ours.
  for (const line of [summary && `[${summary}]`, ...text.split("\n")]) if (line) lines.push(`  > ${line}`);
  return lines;
}

async function list(
  { listing, overflows }: Needs,
  state: "waiting" | "approved",
  asJson: boolean,
  terminal: Terminal,
): Promise<void> {
  let isEmpty = true;
  for (const batch of listing.batches(state)) {
    if (asJson) terminal.printDataPart((isEmpty ? "[" : ",") + JSON.stringify(batch).slice(1, -1));
    else terminal.print(batch.flatMap(linesOf).join("\n"));
    isEmpty = false;
    await terminal.drain();
  }
  if (asJson) terminal.print(isEmpty ? "[]" : "]");
  else if (isEmpty)
    terminal.printError(state === "waiting" ? "no response is waiting." : "no response is published.");
  overflows.warnings().forEach(terminal.printError);
}

export function responsesCommands(needs: Needs): CommandRunner {
  const { listing, moderation, rules } = needs;
  return async ({ words: [, action = "", ...names] }, terminal) => {
    const { print } = terminal;
    if (action === "waiting" || action === "approved")
      return list(needs, action, names[0] === "--json", terminal);
    if (action === "rules") return rules.list().forEach(({ verdict, who }) => print(`${verdict}  ${who}`));
    if (names.length === 0) throw new UserError(`say what to ${action}. See status-git responses --help.`);
    // `post --reply-to` asks this.
    if (action === "is-private") return print(String(listing.isPrivateMessage(names[0] ?? "")));
    if (action === "forget") {
      for (const who of names.map(canonicalWho)) {
        if (!rules.forget(who))
          throw new UserError(`there is no rule for ${who}. See status-git responses rules.`);
        print(`${who} is neither trusted nor blocked now.`);
      }
      return;
    }
    const decision = DECISIONS.find((it) => it === action);
    if (!decision) throw new UserError(`${quoted(action)} is no action. See status-git responses --help.`);
    (await moderation.decide(decision, names)).forEach(print);
  };
}
