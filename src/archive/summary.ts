import { counted, formatNumber } from "../model/count";
import { statusRoute } from "../model/routes";
import { shellWord } from "../model/shell";
import { utcDateTime } from "../model/time";
import type { Findings } from "./findings";
import type { Tally, Unwanted } from "./tally";

function attachmentCount(count: number): string {
  return counted(count, "attachment", "attachments");
}

function countLines(tally: Tally, isDryRun: boolean): string[] {
  const { imported, attachments, alreadyThere, leftOut, lateMedia, missingMedia } = tally;
  const withMedia = attachments > 0 ? ` with ${attachmentCount(attachments)}` : "";
  const lines = [
    `${isDryRun ? "would import" : "imported"} ${counted(imported)}${withMedia}`,
    `already there: ${formatNumber(alreadyThere)}`,
    `left out: ${formatNumber(tally.leftOutInAll())}`,
    ...[...leftOut].map(([reason, count]) => `  ${formatNumber(count)} ${reason}`),
  ];
  if (lateMedia.statuses > 0) {
    const added = `${isDryRun ? "would add" : "added"} ${attachmentCount(lateMedia.attachments)}`;
    lines.push(`${added} to ${counted(lateMedia.statuses)} of an earlier import`);
  }
  if (missingMedia > 0) {
    lines.push(`media files left out: ${formatNumber(missingMedia)}`);
    lines.push("  If you find them, put them in the archive and import again, which adds them.");
  }
  return lines;
}

function doubtLines({ doubts }: Tally): string[] {
  const day = (instant: number): string => utcDateTime(instant).slice(0, 10);
  return [...doubts].map(
    ([doubt, { count, first, last }]) =>
      `warning: ${counted(count)} from ${day(first)} to ${day(last)} may not have been public: ${doubt}. Look through them before you push.`,
  );
}

function deleteCommand(found: readonly Unwanted[]): string {
  const words = found.map(({ status }) => shellWord(status.directory));
  // A push would also publish this import, which nobody has looked at yet.
  return `status-git delete ${words.join(" ")} --no-push`;
}

/** Lists statuses by permalink only, as their text may be private. */
function unwantedLines(found: readonly Unwanted[], heading: (count: string) => string): string[] {
  if (found.length === 0) return [];
  return [
    heading(counted(found.length)),
    ...found.flatMap((it) => [`  ${statusRoute(it.status)}: ${it.reason}`, `    ${deleteCommand([it])}`]),
    ...(found.length > 1 ? ["  To remove all of them:", `    ${deleteCommand(found)}`] : []),
  ];
}

function earlierImportLines(tally: Tally): string[] {
  const unwanted = [...tally.unwanted.values()];
  const unlisted = unwanted.filter(({ isUnlisted }) => isUnlisted);
  const others = unwanted.filter(({ isUnlisted }) => !isUnlisted);
  const history =
    "  Then run git push. Git's history keeps what is deleted, so anyone who can clone the repository can still read it.";
  return [
    ...unwantedLines(
      others,
      (count) => `warning: an earlier import took ${count} that would now be left out. To remove each:`,
    ),
    ...(others.length > 0 ? [history] : []),
    ...unwantedLines(
      unlisted,
      (count) => `An earlier import with --unlisted took ${count}. Only if you no longer want that:`,
    ),
  ];
}

/** Returns the summary of an import. The first three lines always hold the same three counts. */
export function summaryLines(tally: Tally, findings: Findings, isDryRun: boolean): string[] {
  const isCommitted = !isDryRun && tally.imported + tally.lateMedia.statuses > 0;
  return [
    ...countLines(tally, isDryRun),
    ...[...findings.cautions].map((caution) => `warning: ${caution}`),
    ...doubtLines(tally),
    ...earlierImportLines(tally),
    ...(isCommitted
      ? ["Committed, and not pushed. Look with status-git serve, then publish with git push."]
      : []),
  ];
}
