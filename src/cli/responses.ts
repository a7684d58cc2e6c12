import { Argument, type Command } from "commander";
import { DECISIONS } from "../service/wire/listed-response";
import { UserError } from "../model/problem";
import { print } from "../terminal/print";
import { askService, serverOptions, type ServerOptions } from "./ask-service";
import { withExamples } from "./help";

interface Options extends ServerOptions {
  all?: boolean;
  approved?: boolean;
  json?: boolean;
}

async function responses(action: string | undefined, names: string[], options: Options): Promise<void> {
  if (options.all && (names.length > 0 || (action !== "approve" && action !== "reject")))
    throw new UserError("--all goes with approve or reject, in place of identifiers.");
  if (options.all && options.approved)
    throw new UserError(
      "--all takes only those that wait, so nothing was changed. Name published ones by the identifiers from status-git responses --approved.",
    );
  const words =
    action && action !== "list"
      ? [action, ...(options.all ? ["--all"] : names)]
      : [options.approved ? "approved" : "waiting", options.json ? "--json" : ""];
  const output = await askService(options, ["responses", ...words]);
  if (output) print(output);
}

export function addResponsesCommand(program: Command): void {
  const command = program
    .command("responses")
    .summary("read replies, likes and boosts, and decide which are published")
    .description(
      "List the responses that wait for you, or decide on them. approve publishes one, and reject erases it, published or not. " +
        "trust approves all by one account from now on. block removes all by an account or a host, and its followers. " +
        "rules lists whom you trust and block, and forget ends that.",
    )
    .addArgument(new Argument("[action]").choices(["list", ...DECISIONS, "rules", "forget"]))
    .argument(
      "[names...]",
      "identifiers from the list; to trust, block or forget, also @name@host, an address or a host",
    )
    .option("--all", "approve or reject all that wait; a private one is never published")
    .option("--approved", "list the published ones")
    .option("--json", "list them as JSON")
    .action(responses);
  for (const option of serverOptions()) command.addOption(option);
  withExamples(command, "responses", "responses approve 3f9c2a71", "responses block spam.example");
}
