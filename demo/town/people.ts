// Who lives in the demo's town, and what they have written. All of it is invented.
import type { Scene } from "./pictures";

export interface Resident {
  name: string;
  about: string;
  avatar: Scene;
  /** What they say to a reply or a mention, in turn. */
  answers: string[];
}

export const RESIDENTS = {
  keeper: {
    name: "Ottilie at the lighthouse",
    about: "I keep the light, and count whatever flies past it.",
    avatar: "night",
    answers: ["I shall put that in the log.", "Come up and see for yourself. It is only 114 steps."],
  },
  pilot: {
    name: "Barnaby the pilot",
    about: "I bring ships in, and sometimes take them out again.",
    avatar: "dawn",
    answers: ["Received and understood, harbour.", "I will tell you the rest when I am ashore."],
  },
  bakery: {
    name: "The Crooked Loaf",
    about: "Bread from six, and buns until the gulls find out.",
    avatar: "dusk",
    answers: ["That has earned you a bun.", "Sorry, flour on the keys. Yes!"],
  },
  library: {
    name: "Wren, of the floating library",
    about: "Four thousand books on one barge. Returns by rowing boat are welcome.",
    avatar: "noon",
    answers: ["We have a book about that. It is only slightly damp.", "I have put it aside for you."],
  },
  seals: {
    name: "Seal watch",
    about: "A daily count of the seals, who do not keep still.",
    avatar: "fog",
    answers: ["The seals have been told.", "One of them looked up. We take that as a yes."],
  },
} satisfies Record<string, Resident>;
export type Username = keyof typeof RESIDENTS;

/** The others are left for the visitor to find and follow. */
export const FOLLOWED: Username[] = ["keeper", "pilot", "bakery", "library"];

export interface Writing {
  by: Username;
  text: string;
  minutesAgo?: number;
  warning?: string;
  pictures?: [scene: Scene, description: string][];
  poll?: Record<string, number>;
}

/** Oldest first. A post that `continues` answers the one before it. */
export const POSTS: (Writing & { continues?: true; boostedBy?: Username })[] = [
  { by: "seals", minutesAgo: 1700, text: "Eleven seals today. Twelve, if the buoy was a seal." },
  {
    by: "bakery",
    minutesAgo: 1500,
    text: "The sourdough starter turned forty today. We sang, and it bubbled.",
  },
  {
    by: "keeper",
    minutesAgo: 900,
    text: "The same view, four hours apart. I never get used to it.",
    pictures: [
      ["dusk", "An orange sun over purple hills, reflected in the bay"],
      ["night", "A full moon over the same bay, in dark blue"],
    ],
  },
  {
    by: "library",
    minutesAgo: 420,
    warning: "The book club's mystery, solved",
    text: "It was the tide. Nobody moved the boat at all, and the vicar is owed an apology.",
  },
  { by: "pilot", minutesAgo: 200, text: "How to bring a ship in through fog. First, stop and listen." },
  {
    by: "pilot",
    minutesAgo: 197,
    continues: true,
    text: "Keep the bell buoy on your left, and the smell of the bakery on your right.",
  },
  {
    by: "bakery",
    minutesAgo: 180,
    continues: true,
    text: "We had no idea that we were an aid to navigation. We shall open earlier.",
  },
  {
    by: "seals",
    minutesAgo: 130,
    boostedBy: "library",
    text: "A pup has been born on the north slipway. Please launch your boats from the south one, quietly.",
  },
  {
    by: "bakery",
    minutesAgo: 45,
    text: "Settle an argument in the kitchen. Which bun shall we bake on Saturday?",
    poll: { Cardamom: 14, "Sea salt and honey": 19, "Rhubarb, again": 6 },
  },
  {
    by: "keeper",
    minutesAgo: 12,
    text: "Lamp out, kettle on. Forty geese went north at first light, all talking at once.",
    pictures: [["dawn", "A pale sun rising over blue hills and a calm sea"]],
  },
];

export interface Feed {
  title: string;
  items: { title: string; minutesAgo: number; paragraphs: string[] }[];
}

export const FEEDS: Record<string, Feed> = {
  gazette: {
    title: "The Nowhere Harbour Gazette",
    items: [
      {
        title: "Town clock to stay four minutes slow",
        minutesAgo: 90,
        paragraphs: [
          "The council has voted to leave the clock as it is, since the ferry is also four minutes late.",
          "“Correcting either would only upset the other,” said the clerk, who arrived after the vote.",
        ],
      },
      {
        title: "Message in a bottle answered at last",
        minutesAgo: 2600,
        paragraphs: ["The reply, which came in on Tuesday's tide, reads in full: “Yes, and you?”"],
      },
    ],
  },
  allotment: {
    title: "Notes from plot nine",
    items: [
      {
        title: "Seaweed, and what the leeks thought of it",
        minutesAgo: 1200,
        paragraphs: [
          "Last autumn I spread six barrows of seaweed on half of the bed, and none on the other half.",
          "The leeks with seaweed are a hand taller. The others have been told to try harder.",
        ],
      },
    ],
  },
};
