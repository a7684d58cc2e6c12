import { nameOf } from "../../model/tree";
import { Findings } from "../findings";
import { jsonRecords } from "../json-records";
import {
  badRecord,
  timeOf,
  type Archive,
  type ArchiveRecord,
  type Outcome,
  type ImportContext,
} from "../post";
import { Audience, LISTED_AS } from "./audience";
import { TwitterFiles, type FileKind } from "./files";
import { LongTexts } from "./long-texts";
import { checkAgainstManifest, readManifest, type Manifest } from "./manifest";
import { idOf, parseTweet, readTweet, tweetIdentifier } from "./tweet";

class TwitterReader {
  private readonly audience: Audience;
  private readonly longTexts = new LongTexts();
  /** The records from other files, by tweet id. One that is also among the ordinary tweets is counted only there. */
  private readonly listed = new Map<string, ArchiveRecord>();

  constructor(
    private readonly reading: ImportContext,
    private readonly files: TwitterFiles,
  ) {
    this.audience = new Audience(reading);
  }

  async *records(): AsyncGenerator<ArchiveRecord> {
    const manifest = await readManifest(this.reading, this.files);
    yield* this.readLongTexts();
    await this.firstPass(manifest);

    let count = 0;
    for await (const { where, value } of this.recordsIn("tweets")) {
      count++;
      this.listed.delete(idOf(value) ?? "");
      yield { where, read: () => this.read(value) };
    }
    if (manifest) checkAgainstManifest(this.reading, manifest, count);

    yield* this.listed.values();
    for await (const { where, file } of this.recordsIn("otherPosts"))
      yield { where, read: () => `in ${nameOf(file)}, which does not say who could read them` };
    // A long text that matches no public tweet could be a post to a circle.
    for (let left = this.longTexts.unclaimed(); left > 0; left--)
      yield { where: "note-tweet.js", read: () => "in note-tweet.js, with no tweet to match" };
  }

  private async *recordsIn(
    kind: FileKind,
    findings = this.reading.findings,
  ): AsyncGenerator<{ file: string; where: string; value: unknown }> {
    for (const file of this.files.of(kind))
      for (const record of jsonRecords(file, await this.reading.container.readText(file), findings))
        yield { file, ...record };
  }

  /** Loads the long texts, and yields only the invalid records. */
  private async *readLongTexts(): AsyncGenerator<ArchiveRecord> {
    for await (const { where, value } of this.recordsIn("longTexts")) {
      try {
        this.longTexts.add(value);
      } catch (error) {
        yield badRecord(where, error);
      }
    }
  }

  /** A first pass over all tweets, since a tweet's audience and full text can depend on any other. */
  private async firstPass(manifest: Manifest | undefined): Promise<void> {
    // Listed tweets go first, so that a private long text is never matched to a public tweet with the same start.
    const circleTweets = await this.list("circle");
    await this.list("community");
    await this.list("deleted");
    if (circleTweets !== 0 || this.longTexts.unclaimed() > 0)
      for await (const { value } of this.recordsIn("tweets")) this.indexTweet(value);
    await this.audience.propagate(this.files, manifest, circleTweets);
  }

  /** Returns how many tweets the files of that kind list, or undefined if some are unreadable. */
  private async list(kind: keyof typeof LISTED_AS): Promise<number | undefined> {
    const own = new Findings();
    let [count, isWhole] = [0, true];
    for await (const { where, value } of this.recordsIn(kind, own)) {
      const id = idOf(value);
      count++;
      if (id) this.audience.list(id, kind);
      else isWhole = false;
      this.indexTweet(value);
      const withheld = { reason: LISTED_AS[kind], identifier: id && tweetIdentifier(id) };
      this.listed.set(id ?? where, { where, read: () => withheld });
    }
    for (const loss of own.losses) this.reading.findings.losses.add(loss);
    return isWhole && own.losses.size === 0 ? count : undefined;
  }

  private indexTweet(value: unknown): void {
    try {
      const tweet = parseTweet(value);
      this.audience.relate(tweet);
      this.longTexts.claim(tweet.id, timeOf(tweet.created_at).instant, tweet.text);
    } catch {
      // An invalid tweet is reported in the second pass.
    }
  }

  private read(value: unknown): Outcome {
    const tweet = parseTweet(value);
    const withheld = this.audience.withhold(tweet);
    if (withheld) return withheld;
    const post = readTweet(this.reading.container, this.files, this.longTexts, tweet);
    if (typeof post === "string") return post;
    if (post.media.some((it) => it.isUsuallyAbsent))
      this.reading.findings.cautions.add(
        "a monthly archive holds no media, so each picture stays a link to Twitter.",
      );
    return { ...post, doubt: this.audience.doubtAt(post.instant) };
  }
}

export function twitterArchive(reading: ImportContext): Archive | undefined {
  const files = TwitterFiles.among(reading.container.names());
  return files && { format: "a Twitter/X archive", records: new TwitterReader(reading, files).records() };
}
