import { jsonOf } from "../doctor/request";
import { UserError } from "../model/problem";
import { shellWord } from "../model/shell";
import { withInput } from "../setup/script";
import { lastLineOf, type Server } from "./ask-service";
import { installerFunctions, read } from "./install";
import { runOnServer } from "./server-shell";

const PREPARE = `
check_server </dev/null
if [ ! -e "$repository" ] && [ -e "$repository.git/HEAD" ]; then
  repository=$repository.git
  ensure_trusted </dev/null
fi
# The Node that the hook has already comes first.
if [ -z "$node" ] && [ -e "$repository/HEAD" ]; then
  choose_node "$(git config --file "$repository/config" status.node)" || node=
fi
find_node </dev/null`;

/** Runs `dist/probe.js` on the server, and returns its answer. It needs only git and Node there. */
export async function probe<Answer>(
  { target, ssh }: Server,
  flags: readonly string[],
  node = "",
): Promise<Answer> {
  const start = `"$node" - --git-directory "$repository" --node "$node" ${flags.map(shellWord).join(" ")}`;
  const script = [installerFunctions(target, node), PREPARE, withInput(start, read("probe.js")), ""].join(
    "\n",
  );
  const { succeeded, stdout } = await runOnServer(target, ssh, script, "returned");
  const answer = succeeded ? jsonOf<Answer>(lastLineOf(stdout)) : undefined;
  if (!answer) throw new UserError("the server could not be examined. Mend the above, and run this again.");
  return answer;
}
