import { counted, formatNumber } from "../model/count";
import { statusRoute } from "../model/routes";
import { shellWord } from "../model/shell";
import { utcDateTime } from "../model/time";
import type { Findings } from "./findings";
import type { ProfileChanges } from "./profile-changes";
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
  if (tally.mended > 0)
    lines.push(
      `${isDryRun ? "would update" : "updated"} the links or language of ${counted(tally.mended)} of an earlier import`,
    );
  if (missingMedia > 0) {
    lines.push(`media files left out: ${formatNumber(missingMedia)}`);
    lines.push("  If you find them, put them in the archive and import again, which adds them.");
  }
  return lines;
}

function profileLines({ taken = [], kept = [] }: Partial<ProfileChanges>, isDryRun: boolean): string[] {
  return [
    ...(taken.length > 0 ? [`${isDryRun ? "would set" : "set"} in site.json: ${taken.join(", ")}`] : []),
    ...(kept.length > 0
      ? [`kept your own ${kept.join(", ")}. To take the archive's instead, add --replace-profile.`]
      : []),
  ];
}

function languageLines({ languages, imported }: Tally): string[] {
  const [language] = [...languages].find(([, count]) => count > 1 && count > imported / 2) ?? [];
  const advice = `If the site's own words should be too, set "language": "${language}" in site.json and import again.`;
  return language ? [`Most of these posts are in ${language}. ${advice}`] : [];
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
export function summaryLines(
  tally: Tally,
  findings: Findings,
  profile: ProfileChanges | undefined,
  isDryRun: boolean,
): string[] {
  return [
    ...countLines(tally, isDryRun),
    ...profileLines(profile ?? {}, isDryRun),
    ...languageLines(tally),
    ...[...findings.cautions].map((caution) => `warning: ${caution}`),
    ...doubtLines(tally),
    ...earlierImportLines(tally),
  ];
}
