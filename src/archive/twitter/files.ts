import { nameOf, parentOf } from "../../model/tree";
import { ensureOneArchive } from "../post";

/**
 * The kinds of file that are read; the first match wins. No other is opened, as the archive holds an e-mail address and
 * private messages.
 */
const KINDS = [
  ["tweets", /^(?:tweets?(?:-part\d+)?|\d{4}_\d\d)\.js$/],
  ["longTexts", /^note-tweets?(?:-part\d+)?\.js$/],
  ["circle", /^twitter[-_]circle[-_]tweet.*\.js$/],
  ["community", /^community-tweet.*\.js$/],
  ["deleted", /^deleted-tweets?(?:-part\d+)?\.js$/],
  ["protection", /^protected-history\.js$/],
  [
    "otherPosts",
    /^(?!deleted-)(?:(?:.*-)?tweets?(?![a-z_]|-headers).*|(?:twitter-)?articles?(?:-part\d+)?)\.js$/,
  ],
] as const;

export type FileKind = (typeof KINDS)[number][0];

export function kindOf(name: string): FileKind | undefined {
  return KINDS.find(([, pattern]) => pattern.test(nameOf(name).toLowerCase()))?.[0];
}

/** The files of one archive, which are all in one folder. */
export class TwitterFiles {
  /** Until about 2018 an archive had a file for each month, and no media. */
  readonly isMonthly: boolean;

  private constructor(
    /** Either "", or a path with a trailing slash. */
    readonly folder: string,
    private readonly names: readonly string[],
  ) {
    this.isMonthly = this.of("tweets").every((name) => /^\d/.test(nameOf(name)));
  }

  static among(names: readonly string[]): TwitterFiles | undefined {
    // The archive's viewer keeps its own scripts in `assets`.
    const tweets = names.filter((name) => kindOf(name) === "tweets" && !/(?:^|\/)assets\/js\//i.test(name));
    ensureOneArchive(tweets);
    const [first] = tweets;
    if (first === undefined) return undefined;
    const beside = names.filter((name) => parentOf(name) === parentOf(first));
    return new TwitterFiles(first.slice(0, -nameOf(first).length), beside);
  }

  of(kind: FileKind): string[] {
    return this.names.filter((name) => kindOf(name) === kind);
  }
}
