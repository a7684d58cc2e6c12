// What `status-git post`, `edit`, `delete` and `list` ask the service about private posts.
import { quoted, UserError } from "../../../model/problem";
import type { Federation } from "../../core/federation";
import type { ParentFinder } from "../../core/private/parent-finder";
import { revisionOfPrivate, type PrivatePost, type PrivatePosting } from "../../core/private/private-posting";
import type { PostViews } from "../../core/reading/post-views";
import type { Tables } from "../../store/store";
import {
  decodeAttachment,
  type ListedParent,
  type ListedPrivatePost,
  type PrivateEditRequest,
  type PrivatePostRequest,
} from "../../wire/private-posts";
import { commandsOf, printJson, type Arguments } from "./arguments";
import type { CommandRunner } from "./terminal";

interface Needs {
  privatePosting: PrivatePosting;
  parents: ParentFinder;
  views: PostViews;
  store: Tables<"settings">;
  federation: Pick<Federation, "requireAccount">;
}

function describe({ views }: Needs, found: PrivatePost): ListedPrivatePost {
  const { post, source, recipients } = found;
  const { visibility, title, summary, language, edited, attachments = [] } = post.content;
  return {
    ...{ id: post.iri.slice(-12), url: post.url, visibility, created: post.published ?? "", edited },
    to: recipients.map(({ handle }) => handle),
    replyTo: views.post(post)?.parent?.url,
    ...{ title, summary, language, markup: source.markup, text: source.text, attachments },
    revision: revisionOfPrivate(found),
  };
}

async function act(
  needs: Needs,
  { names: [action, name = ""], page, input }: Arguments,
): Promise<PrivatePost[]> {
  const { privatePosting } = needs;
  switch (action) {
    case "check":
      needs.federation.requireAccount();
      return [];
    case "list":
      return privatePosting.list(page);
    case "find":
      return [privatePosting.find(name) ?? []].flat();
    case "post": {
      const { attachments, ...fields } = JSON.parse(input) as PrivatePostRequest;
      return [await privatePosting.create({ ...fields, attachments: attachments.map(decodeAttachment) })];
    }
    case "edit": {
      const { attach, descriptions, revision, ...words } = JSON.parse(input) as PrivateEditRequest;
      const edit = { ...words, attach: attach.map(decodeAttachment), descriptions: new Map(descriptions) };
      return [(await privatePosting.edit(name, edit, revision)) ?? []].flat();
    }
    case "delete":
      return [privatePosting.delete(name)];
    default:
      throw new UserError(`${quoted(action ?? "")} is no action.`);
  }
}

export function privateCommands(needs: Needs): [string, CommandRunner][] {
  return commandsOf({
    // Each action prints the posts that it has found or changed.
    private: async (given, terminal) =>
      printJson(
        terminal,
        (await act(needs, given)).map((it) => describe(needs, it)),
      ),
    "last-private": (_, terminal) => printJson(terminal, needs.store.settings.get("lastPrivatePost") ?? null),
    async parent({ names: [name = ""] }, terminal) {
      const { address, visibility } = await needs.parents.findKnown(
        needs.privatePosting.find(name)?.post.url ?? name,
      );
      printJson(terminal, { address, visibility } satisfies ListedParent);
    },
  });
}
