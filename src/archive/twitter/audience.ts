import * as z from "zod/mini";
import { jsonValues } from "../json-records";
import { parsed, timeOf, type ImportContext, type Withheld } from "../post";
import type { TwitterFiles } from "./files";
import { statedTotal, type Manifest } from "./manifest";
import { tweetIdentifier, versionsOf, type Tweet } from "./tweet";

/** From the first trials of circles to the month after they were closed. */
const CIRCLES = { start: Date.UTC(2022, 4), end: Date.UTC(2023, 11) };

/** Why the tweets listed in each kind of file are withheld. */
export const LISTED_AS = {
  circle: "sent to a circle of chosen friends",
  community: "sent to a community, which may be closed",
  deleted: "deleted",
};

const Protection = z.object({ protectedHistory: z.object({ protectedAt: z.string(), action: z.string() }) });

/** Whether the account was last protected. The history covers only some months, so an empty one proves nothing. */
async function endsProtected({ container, findings }: ImportContext, file: string): Promise<boolean> {
  try {
    const changes = [...jsonValues(await container.readText(file))]
      .map((value) => parsed(Protection, value).protectedHistory)
      .sort((a, b) => timeOf(a.protectedAt).instant - timeOf(b.protectedAt).instant);
    return (changes.at(-1)?.action.toLowerCase() ?? "unprotect") !== "unprotect";
  } catch {
    findings.cautions.add(`${file} cannot be read, so the account counts as protected.`);
    return true;
  }
}

function isFromTimeOfCircles(instant: number): boolean {
  return instant >= CIRCLES.start && instant < CIRCLES.end;
}

/** Works out who could read each tweet, which only files other than the tweets' own record. */
export class Audience {
  /** Whether the archive distinguishes circle tweets from others. */
  private circles: "marked" | "unmarked" | "damaged" = "unmarked";
  private isProtected = false;
  /** By tweet id. */
  private readonly reasons = new Map<string, string>();
  /** The tweets that inherit each tweet's privacy: its other versions, and the replies to it. */
  private readonly dependents = new Map<string, string[]>();

  constructor(private readonly reading: ImportContext) {}

  list(id: string, kind: keyof typeof LISTED_AS): void {
    if (!this.reasons.has(id)) this.reasons.set(id, LISTED_AS[kind]);
  }

  relate(tweet: Tweet): void {
    const follow = (leader: string, follower: string): void => {
      if (!this.dependents.get(leader)?.push(follower)) this.dependents.set(leader, [follower]);
    };
    if (tweet.in_reply_to_status_id_str) follow(tweet.in_reply_to_status_id_str, tweet.id);
    for (const version of versionsOf(tweet)) {
      follow(version, tweet.id);
      follow(tweet.id, version);
    }
  }

  /**
   * Call after all calls to `list` and `relate`. `circleTweets` is how many were listed, unless their file is damaged.
   */
  async propagate(
    files: TwitterFiles,
    manifest: Manifest | undefined,
    circleTweets: number | undefined,
  ): Promise<void> {
    const inCircle = new Set(
      [...this.reasons].flatMap(([id, why]) => (why === LISTED_AS.circle ? [id] : [])),
    );
    for (const id of inCircle) {
      this.reasons.set(id, LISTED_AS.circle);
      for (const follower of this.dependents.get(id) ?? []) inCircle.add(follower);
    }
    const isLater = (manifest?.instant ?? 0) >= CIRCLES.end;
    if (circleTweets === undefined || circleTweets < (statedTotal(manifest, "circle") ?? 0)) {
      this.circles = "damaged";
      this.reading.findings.losses.add(
        "twitter-circle-tweet.js is missing or damaged, so no tweet from May 2022 to November 2023 is known to be public. Get the whole export, and import again.",
      );
    } else if (circleTweets > 0 || (files.of("circle").length > 0 && !isLater)) {
      this.circles = "marked";
    }
    for (const file of files.of("protection")) this.isProtected = await endsProtected(this.reading, file);
  }

  /** Why a tweet is not known to be public, if so. */
  withhold(tweet: Tweet): Withheld | undefined {
    const isProtected = (this.isProtected || tweet.user?.protected) && !this.reading.includeRestricted;
    const reason =
      this.reasons.get(tweet.id) ??
      ((tweet.community_id ?? tweet.community_id_str) ? LISTED_AS.community : undefined) ??
      (isProtected ? "of a protected account (--restricted takes these)" : undefined);
    if (reason) return { reason, identifier: tweetIdentifier(tweet.id) };
    // This does not flag statuses from an earlier import, as most such tweets were public.
    return this.circles === "damaged" && isFromTimeOfCircles(timeOf(tweet.created_at).instant)
      ? { reason: "perhaps sent to a circle", identifier: undefined }
      : undefined;
  }

  doubtAt(instant: number): string | undefined {
    return this.circles === "unmarked" && isFromTimeOfCircles(instant)
      ? "Twitter then had circles, for chosen friends, and this archive does not mark the tweets sent to one"
      : undefined;
  }
}
