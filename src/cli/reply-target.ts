import { findStatus, NoSuchStatus } from "../author/statuses/find-status";
import { quotedExcerpt } from "../author/git/commit";
import { isSafeLink, toStrictIri } from "../model/links";
import { messageOf, UserError } from "../model/problem";
import { statusRoute } from "../model/routes";
import type { Status } from "../model/status";
import { printError } from "../terminal/print";
import { withLastResolved } from "./private-service";
import { permalinkOf, type Session } from "./session";
import { warnOfStaleLast } from "./stale-last";
import { askForParent } from "./visibility";

type Timing = Partial<Pick<Status, "draft" | "instant">>;

function isWebLink(written: string): boolean {
  return /^https?:/i.test(written) && isSafeLink(written);
}

/** Whether `--reply-to` must be looked up among the site's statuses. */
export function needsLookup(given: string | undefined): boolean {
  const written = given?.trim();
  return Boolean(written && !isWebLink(written));
}

function goesOutBefore(parent: Status, { draft, instant = 0 }: Timing): boolean {
  if (!parent.draft || draft === "kept") return false;
  return !draft || parent.draft === "kept" || instant < parent.instant;
}

/**
 * Returns the value to store for `--reply-to`. For one of the site's own statuses, that is its permalink, which feed
 * readers can follow, or its IRI if it has no permalink yet.
 */
export async function replyTarget(
  { workspace, mayBeStale }: Session,
  given: string | undefined,
  reply: Timing,
): Promise<string | undefined> {
  const written = given && (await withLastResolved(workspace, given.trim()));
  if (!written) return written;
  if (isWebLink(written)) return toStrictIri(written);
  try {
    const status = await findStatus(workspace, written);
    if (mayBeStale && written === "last") warnOfStaleLast(status);
    if (goesOutBefore(status, reply))
      printError(
        `warning: this answers the draft ${quotedExcerpt(status)}, and will be public before that is.`,
      );
    if (!status.draft && (await workspace.siteUrl()))
      return await permalinkOf(workspace, statusRoute(status));
    if (isSafeLink(status.identifier)) return toStrictIri(status.identifier);
    throw new UserError("the site's address is not known yet. Push once, or give the whole permalink.");
  } catch (error) {
    // The identifier of a private post, or of one in the timeline.
    if (error instanceof NoSuchStatus && /^[\da-f]{4,16}$/.test(written)) {
      const parent = await askForParent(workspace, written, false).catch(() => undefined);
      if (parent && isWebLink(parent.address)) return parent.address;
    }
    if (isSafeLink(written) && error instanceof NoSuchStatus) return toStrictIri(written);
    const advice =
      error instanceof NoSuchStatus
        ? " For a post elsewhere, write a whole address, such as https://example.com/post."
        : "";
    throw new UserError(`--reply-to: ${messageOf(error)}${advice}`);
  }
}
