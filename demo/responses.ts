import { RESPONSES_REF } from "../src/model/account";
import { RESPONSE_VERSION, type StrangerResponse } from "../src/model/response";

/** The made-up reply that the last sample answers. */
export const READERS_QUESTION = "https://social.example/@pilot/1";

const FANS = ["Lighthouse", "Lifeboat", "Chandlery", "Fish market", "Tide office", "Net loft", "Slipway"];

function response(kind: "reply" | "like", status: string, name: string, url: string): StrangerResponse {
  const user = name.toLowerCase().replace(" ", "");
  const account = `https://social.example/@${user}`;
  const author = { account, handle: `@${user}@social.example`, name, url: account };
  return {
    kind,
    via: "activitypub",
    status,
    source: url,
    url,
    author,
    published: "2026-03-09T18:40:00+01:00",
    text: "",
  };
}

/** The `git fast-import` commands that store made-up responses to two statuses, given by their IRIs. */
export function sampleResponses(drawing: string, answer: string): string {
  const responses = [
    { ...response("reply", drawing, "Pilot", READERS_QUESTION), text: "Is that the mail boat?" },
    {
      ...response("reply", answer, "Pilot", "https://social.example/@pilot/2"),
      published: "2026-03-09T19:30:00+01:00",
      text: "Then my parcel is on it. Thank you!",
    },
    ...FANS.map((name, index) => response("like", drawing, name, `https://social.example/likes/${index}`)),
  ];
  const files = responses.map((it, index) => {
    const json = JSON.stringify({ version: RESPONSE_VERSION, ...it });
    return `M 100644 inline ${index}.json\ndata ${Buffer.byteLength(json)}\n${json}\n`;
  });
  return `commit ${RESPONSES_REF}\ncommitter Demo <demo@status.example> 0 +0000\ndata 0\n${files.join("")}`;
}
