import { ROUTES } from "../../model/routes";
import type { TopicsDocument } from "../../model/vocabulary";
import { pagerVariables } from "./stream-view";
import type { EntryVariables } from "./variables";
import type { View, Views } from "./views";

interface HomePage {
  pinned: EntryVariables[];
  /** The front of the stream, and the route of the page behind it. */
  newest: EntryVariables[];
  older: string | undefined;
  /** The newest statuses outside topics, and the newest of each topic. */
  ordinary: EntryVariables[];
  latest: EntryVariables[];
  topics: TopicsDocument;
}

export function homeView(views: Views, { pinned, newest, older, ordinary, latest, topics }: HomePage): View {
  const isUnpinned = ({ url }: EntryVariables): boolean => !pinned.some((it) => it.url === url);
  const variables = {
    pinned,
    stream: newest.filter(isUnpinned),
    ...pagerVariables(views, older),
    statuses: ordinary,
    unpinned: ordinary.filter(isUnpinned),
    topics: views.topicList(topics).map((topic, index) => {
      const latestText = views.say("latestOf", { count: topics.items[index]?.totalItems ?? 0 });
      return { ...topic, latestText, latest: latest[index] };
    }),
  };
  return { template: "home", variables, route: ROUTES.home };
}
