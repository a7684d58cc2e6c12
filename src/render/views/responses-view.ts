import type { StrangerResponse } from "../../model/response";
import { parseTime, toRfc3339 } from "../../model/time";
import type { DateWords } from "../text/dates";
import { withDirections } from "../text/direction";
import { Html } from "../text/html";
import { textToHtml } from "../text/markup";
import type { ResponsesVariables, ResponseVariables } from "./variables";

export function responsesView(dates: DateWords, all: readonly StrangerResponse[]): ResponsesVariables {
  const ofKind = (wanted: StrangerResponse["kind"]): ResponseVariables[] =>
    all
      .filter(({ kind }) => kind === wanted)
      .map(({ url, author: { name, handle, url: authorUrl }, published, text, summary }) => {
        const created = parseTime(published)?.created ?? "";
        return {
          url,
          author: { name: name || handle, handle, url: authorUrl },
          datetime: toRfc3339(created),
          date: dates.day(created),
          content: new Html(withDirections(textToHtml(text, "stranger"))),
          summary,
        };
      });
  return {
    replies: ofKind("reply"),
    likes: ofKind("like"),
    boosts: ofKind("boost"),
    mentions: ofKind("mention"),
  };
}
