import { version } from "../../package.json";
import { counted } from "../model/count";
import { isFault, type Finding } from "../model/health";
import { print, printData } from "../terminal/print";

export interface ReportOptions {
  json?: boolean;
  /** Prints only faults, so that cron sends mail only for those. */
  quiet?: boolean;
}

const LABELS = { ok: "ok", advice: "advice", fault: "FAULT" };
const INDENT = " ".repeat(8);

/** Prints the findings, and sets the exit code to 1 if one is a fault. */
export function report(findings: readonly Finding[], { json, quiet }: ReportOptions = {}): void {
  const faults = findings.filter(isFault);
  if (faults.length > 0) process.exitCode = 1;
  if (quiet && faults.length === 0) return;
  const shown = quiet ? faults : findings;
  if (json) return printData(JSON.stringify({ version, findings: shown }));
  print(`status-git ${version}`);
  for (const { level, subject, message, fix } of shown) {
    const lines = `${subject}: ${message}${fix ? `\nFix: ${fix}` : ""}`;
    print(LABELS[level].padEnd(INDENT.length) + lines.replaceAll("\n", `\n${INDENT}`));
  }
  print(faults.length > 0 ? `Found ${counted(faults.length, "fault", "faults")}.` : "Found no faults.");
}
