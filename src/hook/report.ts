import { counted, formatNumber } from "../model/count";
import type { Tally } from "../build/status-changes";
import type { Update } from "../build/updates/update-site";

function describeTally(tally: Tally, what: string, inAll: string): string[] {
  const [{ count }, newest] = [tally, tally.permalinks()];
  if (count === 0) return [];
  const heading = `published ${counted(count, `${what} status`, `${what} statuses`)} ${inAll}:`;
  if (count === 1) return newest.map((url) => `${heading} ${url}`);
  const rest = count > newest.length ? [`  and ${formatNumber(count - newest.length)} older`] : [];
  return [heading, ...newest.map((url) => `  ${url}`), ...rest];
}

/** The summary for the person pushing. */
export function describeUpdate({ changes, total, hasChanged }: Update, siteUrl: string): string[] {
  const inAll = `(${formatNumber(total)} in all)`;
  const lines = [
    ...describeTally(changes.added, "new", inAll),
    ...describeTally(changes.edited, "edited", inAll),
    ...(changes.removed > 0 ? [`removed ${counted(changes.removed)} ${inAll}`] : []),
  ];
  if (lines.length > 0) return lines;
  return [`${hasChanged ? "published the site" : "the site is up to date"} (${counted(total)}): ${siteUrl}`];
}
