// The list of all that the owner has written. Posting, editing and deleting go through Micropub.
import * as z from "zod/mini";
import type { Branch } from "../../../author/git/branch";
import { topicsOf } from "../../../author/statuses/topics";
import { referenceKey } from "../../../model/references";
import { statusRoute } from "../../../model/routes";
import type { Status } from "../../../model/status";
import { searchedText, termsOf } from "../../../render/text/matching";
import type { Profile } from "../../core/owning/profile";
import type { PrivatePost, PrivatePosting } from "../../core/private/private-posting";
import type { LiveSite } from "../../site/live-site";
import type { StatusIndex } from "../../site/status-index";
import { filteredPage } from "../../store/paging";
import type { Queries } from "../../wire/app-calls";
import type { Page } from "../../wire/inbox";
import { OWN_POST_FILTERS, type ListedOwnPost, type OwnPost, type Properties } from "../../wire/own-posts";
import type { PrivateEntries } from "../micropub/private";
import { editableSourceOf, type Source } from "../micropub/source";
import { NOTHING, pageRequestOf, PAGING, type Handlers } from "./handler";

export interface OwnPostNeeds {
  site: LiveSite;
  index: StatusIndex;
  profile: Profile;
  privatePosting: PrivatePosting;
  privateEntries: PrivateEntries;
}

type Request = Queries["ownPosts"][0];

function ownPostOf({ properties, ours }: Source): OwnPost {
  return { properties: Object.fromEntries(properties) as Properties, "status-git": ours };
}

/** They are few, and no index holds their words. */
function searchPrivate({ privatePosting }: OwnPostNeeds, request: Request): (PrivatePost & { id: number })[] {
  const terms = termsOf(request.words);
  return filteredPage(
    pageRequestOf(request),
    (page) => privatePosting.list(page).map((it) => ({ ...it, id: it.post.id })),
    ({ post: { content } }) => {
      const words = searchedText({ ...content, content: content.html, attachment: content.attachments });
      return terms.every((term) => words.includes(term));
    },
  );
}

/** All drafts are on the first page. Then come statuses and private posts together, newest first. */
async function listOwnPosts(
  needs: OwnPostNeeds,
  branch: Branch,
  request: Request,
): Promise<Page<ListedOwnPost>> {
  const [{ site, index, profile, privateEntries }, { filter, words }] = [needs, request];
  const { limit, before } = pageRequestOf(request);
  const pins = ((await profile.read()).pinned ?? []).map((it) => referenceKey(site.urls, it));
  const listed = async (status: Status, id?: string): Promise<ListedOwnPost> => ({
    ...ownPostOf(await editableSourceOf(site, branch, status)),
    ...{ id, iri: status.identifier },
    isPinned: [status.identifier, statusRoute(status), ...(status.movedFrom ?? [])].some((it) =>
      pins.includes(it),
    ),
  });

  const allDrafts =
    filter === "private" || before !== undefined ? [] : await index.searchDrafts(branch, words);
  const drafts = allDrafts.filter(
    ({ draft }) => filter === "all" || (draft === "kept") === (filter === "drafts"),
  );
  const found = filter === "all" ? await index.search({ words, limit, before }) : [];
  const privatePosts = filter === "all" || filter === "private" ? searchPrivate(needs, request) : [];
  const positions = [...found.map((it) => it.position), ...privatePosts.map((it) => it.id)].sort(
    (a, b) => b - a,
  );
  const last = positions[limit - 1] ?? -Infinity;

  const entries = privatePosts
    .filter(({ id }) => id >= last)
    .map((it): [number, ListedOwnPost] => [
      it.id,
      { ...ownPostOf(privateEntries.source(it)), id: String(it.id), iri: it.post.iri, isPinned: false },
    ]);
  const onPage = found.filter(({ position }) => position >= last);
  for (const status of await index.read(branch, onPage)) {
    const { position = 0, id } = onPage.find(({ directory }) => directory === status.directory) ?? {};
    entries.push([position, await listed(status, id)]);
  }
  return {
    items: [
      ...(await Promise.all(drafts.map((it) => listed(it)))),
      ...entries.sort(([a], [b]) => b - a).map(([, it]) => it),
    ],
    next: last === -Infinity ? undefined : String(last),
  };
}

export function ownPostCalls(needs: OwnPostNeeds): Handlers<"ownPosts" | "topics" | "pin"> {
  const { site, profile } = needs;
  return {
    ownPosts: {
      input: z.object({ ...PAGING, filter: z.enum(OWN_POST_FILTERS), words: z.string() }),
      run: (request) => site.read((branch) => listOwnPosts(needs, branch, request)),
    },
    topics: { input: NOTHING, run: () => site.read(topicsOf) },
    pin: {
      input: z.object({ iri: z.string(), isPinned: z.boolean() }),
      run: ({ iri, isPinned }) => profile.setPinned(iri, isPinned).then(() => null),
    },
  };
}
