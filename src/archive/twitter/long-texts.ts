import * as z from "zod/mini";
import { lenient, optionalText, parsed, timeOf } from "../post";

const Note = z.object({
  noteTweet: z.object({
    createdAt: z.string(),
    core: z.object({
      text: z.string(),
      urls: lenient(z.array(z.object({ shortUrl: z.string(), expandedUrl: optionalText }))),
    }),
  }),
});

export type LongText = z.infer<typeof Note>["noteTweet"]["core"];

interface Claim {
  note: LongText;
  words: string;
  tweet?: string;
  matched: number;
}

const LEADING_MENTIONS = /^(?:@\w+\s+)+/;

/** Reduces a text to what a truncated tweet and its full text have in common. Their short links can differ. */
function comparable(text: string): string {
  return text.replace(LEADING_MENTIONS, "").replace(/https?:\/\/t\.co\/\w*|[\s…]/g, "");
}

/** Restores the mentions that a reply gets automatically. A long text has only those that its author typed. */
export function wholeText(tweetText: string, { text }: LongText): string {
  const mentionsIn = (it: string): string[] => LEADING_MENTIONS.exec(it)?.[0].match(/@\w+/g) ?? [];
  const typed = new Set(mentionsIn(text));
  return [...mentionsIn(tweetText).filter((mention) => !typed.has(mention)), text].join(" ");
}

/** The full texts of long posts. They have no tweet id, so they are matched by time and by the start of the text. */
export class LongTexts {
  private readonly bySecond = new Map<number, Claim[]>();

  add(value: unknown): void {
    const { createdAt, core } = parsed(Note, value).noteTweet;
    const second = Math.floor(timeOf(createdAt).instant / 1000);
    const claims = this.bySecond.get(second) ?? [];
    claims.push({ note: core, words: comparable(core.text), matched: 0 });
    this.bySecond.set(second, claims);
  }

  /** Offers a tweet as a match. A short post of the same thread can have the same start, so the longest match wins. */
  claim(tweet: string, instant: number, text: string): void {
    const words = comparable(text);
    const claim = this.at(instant).find((it) => words.length > it.matched && it.words.startsWith(words));
    if (claim) Object.assign(claim, { tweet, matched: words.length });
  }

  /** Returns a tweet's full text. Call it only after `claim` has been called for every tweet. */
  of(tweet: string, instant: number): LongText | undefined {
    return this.at(instant).find((it) => it.tweet === tweet)?.note;
  }

  unclaimed(): number {
    return [...this.bySecond.values()].flat().filter(({ tweet }) => tweet === undefined).length;
  }

  private at(instant: number): Claim[] {
    return this.bySecond.get(Math.floor(instant / 1000)) ?? [];
  }
}
