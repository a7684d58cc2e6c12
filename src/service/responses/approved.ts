import { changeBareBranch } from "../../author/git/bare-branch";
import { changeTree, type TreeChanges } from "../../author/git/commit";
import { listTree } from "../../git/list-tree";
import { RESPONSES_REF } from "../../model/account";
import { parseResponse, RESPONSE_VERSION, StrangerResponse } from "../../model/response";
import { nameOf } from "../../model/tree";
import type { LiveSite } from "../site/live-site";

function pathOf(key: string): string {
  return `${key.slice(0, 2)}/${key}.json`;
}

/** The responses that are published. Git is their only store. */
export class ApprovedResponses {
  constructor(private readonly site: LiveSite) {}

  get(key: string): Promise<StrangerResponse | undefined> {
    return this.site.read(async ({ blobs }) => {
      const [bytes] = (await blobs.readIfPresent([`${RESPONSES_REF}:${pathOf(key)}`])).values();
      return bytes && parseResponse(bytes.toString());
    });
  }

  /** By key. */
  all(isWanted: (key: string) => boolean = () => true): Promise<Map<string, StrangerResponse>> {
    return this.site.read(async (branch) => {
      const head = await branch.head();
      const keyOf = ({ path }: { path: string }): string => nameOf(path).replace(/\.json$/, "");
      const entries = (head ? await listTree(branch, head, []) : []).filter((it) => isWanted(keyOf(it)));
      const contentOf = await branch.blobs.read(entries);
      return new Map(
        entries.flatMap((entry) => {
          const response = parseResponse(contentOf(entry).toString());
          return response ? [[keyOf(entry), response]] : [];
        }),
      );
    }, RESPONSES_REF);
  }

  /** `undefined` in place of a response removes it. The commit has no parent, so it is then in no history. */
  async change(responses: ReadonlyMap<string, StrangerResponse | undefined>): Promise<void> {
    if (responses.size === 0) return;
    await changeBareBranch(this.site.gitDirectory, RESPONSES_REF, async (writer) => {
      const changes: TreeChanges = new Map();
      for (const [key, response] of responses) {
        const json =
          response &&
          JSON.stringify({ version: RESPONSE_VERSION, ...StrangerResponse.parse(response) }, null, 2);
        changes.set(
          pathOf(key),
          json ? { mode: "100644", object: await writer.blob(Buffer.from(`${json}\n`)) } : undefined,
        );
      }
      const head = await writer.branch.head();
      const tree = (await changeTree(writer, head, changes)) ?? (await writer.tree(new Map()));
      await writer.branch.advance(head, await writer.commit(tree, undefined, "The approved responses"));
    });
  }
}
