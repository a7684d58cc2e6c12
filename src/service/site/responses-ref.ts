import { changeBareBranch } from "../../author/git/bare-branch";
import { serverPeople } from "../../author/git/object-writer";
import { streamTree } from "../../git/list-tree";
import { RESPONSES_REF } from "../../model/account";
import { parseResponse, RESPONSE_VERSION, StrangerResponse } from "../../model/response";
import { nameOf } from "../../model/tree";
import type { LiveSite } from "./live-site";

/** `git fast-import` needs the name of a ref to build on. It is reset before git would write it. */
const SCRATCH_REF = "refs/status-git/responses-scratch";

function commandFor(key: string, response: StrangerResponse | undefined): string {
  const path = JSON.stringify(`${key.slice(0, 2)}/${key}.json`);
  if (!response) return `D ${path}\n`;
  const json = `${JSON.stringify({ version: RESPONSE_VERSION, ...StrangerResponse.parse(response) }, null, 2)}\n`;
  return `M 100644 inline ${path}\ndata ${Buffer.byteLength(json)}\n${json}`;
}

/** The ref that holds the approved responses, one file each, for the hook to draw. */
export class ResponsesRef {
  constructor(private readonly site: LiveSite) {}

  head(): Promise<string | undefined> {
    return this.site.read((branch) => branch.head(), RESPONSES_REF);
  }

  /** Hands all responses of `commit` to `take`, a few at a time and by key. Damaged files are the hook's to report. */
  readAll(commit: string, take: (responses: Map<string, StrangerResponse>) => void): Promise<void> {
    return this.site.read(async (branch) => {
      for await (const listed of streamTree(branch, commit, [])) {
        const entries = listed.filter(({ kind }) => kind === "file");
        const [contentOf, responses] = [
          await branch.blobs.read(entries),
          new Map<string, StrangerResponse>(),
        ];
        for (const entry of entries) {
          const response = parseResponse(contentOf(entry).toString());
          if (response) responses.set(nameOf(entry.path).replace(/\.json$/, ""), response);
        }
        take(responses);
      }
    });
  }

  /**
   * Commits changes by key, where `undefined` removes a response, and returns the commit. That has no parent, so a
   * removed response is in no history.
   */
  commit(changes: ReadonlyMap<string, StrangerResponse | undefined>): Promise<string> {
    return changeBareBranch(this.site.gitDirectory, RESPONSES_REF, async ({ branch }) => {
      const [head, tree] = [await branch.head(), (await branch.committedTree())?.tree];
      const commands = [
        `commit ${SCRATCH_REF}\nmark :1\n`,
        `committer ${serverPeople().committer}\n`,
        "data <<END\nThe approved responses\nEND\n",
        tree ? `M 040000 ${tree} ""\n` : "",
        ...[...changes].map(([key, response]) => commandFor(key, response)),
        `\nget-mark :1\nreset ${SCRATCH_REF}\n\ndone\n`,
      ];
      const commit = await branch.run(["fast-import", "--quiet", "--done"], commands.join(""));
      await branch.advance(head, commit);
      return commit;
    });
  }
}
