import { HOUR } from "../src/service/shared/durations";

export const SITE_JSON = {
  title: "Harbour notes",
  description: "Boats, beans and the weather, from a town that does not exist.",
  author: "The harbour master",
  handle: "harbour",
  avatar: "harbour.png",
  links: ["https://social.example/@harbour", "https://harbour.example/"],
  markup: "markdown",
};

/** The arguments of `status-git post` for each sample status. The first is pinned. */
export const SAMPLES: string[][] = [
  [
    ...["--date", "2026-01-18T09:12:00+01:00"],
    "Each status here is a small directory of text files. They will still open in thirty years, and [git](https://git-scm.com/) remembers *every* word.",
  ],
  [
    ...["--date", "2026-02-07T17:40:00+01:00", "--topic", "garden", "--title", "Sown today"],
    "A month earlier than the packet advises:\n\n- broad beans, under the cloche\n- ~~parsnips~~ more broad beans",
  ],
  [
    ...["--date", "2026-02-21T08:05:00+01:00", "--language", "ar"],
    "@harbour صباح الخير. النص يجري من اليمين إلى اليسار، كما ينبغي.",
  ],
  [
    ...["--date", "2026-03-01T21:30:00+01:00", "--cw", "How the novel ends"],
    "The lighthouse keeper wrote the letters himself.",
  ],
  [
    ...["--date", "2026-03-03T12:00:00+01:00"],
    "The spring #ferry timetable, from @office@harbour.example:\n\n| Day | Out | Back |\n| --- | --: | --: |\n| Monday | 7:10 | 18:00 |\n| Saturday | 9:40 | 16:30 |",
  ],
  ["--date", "2026-03-05T07:15:00+01:00", "The morning #ferry is late."],
  ["--date", "2026-03-05T08:20:00+01:00", "--reply-to", "last", "It had stopped to let a whale cross."],
  [
    ...["--date", "2026-03-09T18:22:00+01:00", "--attach", "harbour.png"],
    ...["--alt", "A drawing of a sailing boat on calm water, with the sun setting behind low hills"],
    "The last boat in, drawn from the harbour wall. #sketches",
  ],
  [
    ...["--date", new Date(Date.now() - HOUR).toISOString().replace(/\.\d+/, "")],
    "The new harbour launch has arrived, and needs a name by Sunday. Suggestions are welcome.",
  ],
];

/** The same for a draft, and for a scheduled post. */
export const DRAFTS: string[][] = [
  ["--draft", "Things found in the harbour this year: two anchors, a tuba, and"],
  ["--at", "tomorrow 9:00", "Spring tide at noon today. Please move your bicycles off the slipway."],
];

const SKIES = ["Fog until noon", "Clear and cold", "Rain from the west", "A flat calm", "Sleet, then sun"];
const SIGHTS = [
  "A seal on the slipway.",
  "The #ferry kept its time.",
  "Gulls on every mast.",
  "Nets out to dry.",
];

/** Earlier statuses as a twtxt file, so that the stream has more than one page. */
export const EARLIER = Array.from({ length: 30 }, (_, day) => {
  const time = `2025-12-${String(day + 1).padStart(2, "0")}T08:00:00+01:00`;
  return `${time}\t${SKIES[day % SKIES.length]}. ${SIGHTS[day % SIGHTS.length]} #weather\n`;
}).join("");
