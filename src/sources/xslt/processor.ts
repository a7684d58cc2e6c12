import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { oneLine } from "../../model/decode";
import { codeOf } from "../../model/problem";
import { describeSize } from "../../model/tree";
import { RetryableError, SourceError } from "../source-error";

const LIMITS = { seconds: 10, output: 64 << 20, memoryKib: 1 << 20, overruns: 2 };
const FLAGS = ["--nonet", "--nowrite", "--nomkdir", "--novalid"];
/** The CPU limit ends xsltproc even if the hook is killed first. Not every system can limit memory. */
const WITH_LIMITS = `ulimit -v ${LIMITS.memoryKib} 2>/dev/null; ulimit -t ${LIMITS.seconds + 1}; exec "$@"`;

/** A stylesheet could not be compiled. */
export class BrokenStylesheet extends SourceError {}

/** Runs the system's xsltproc in a directory that holds copies of its inputs, and nothing else. */
export class Processor {
  private directory: string | undefined;
  private overruns = 0;

  constructor(
    private readonly program: string,
    /** In seconds since 1970. EXSLT's date functions use it as the current time. */
    private readonly commitTime: number,
  ) {}

  put(name: string, content: string | Uint8Array): void {
    const path = join((this.directory ??= mkdtempSync(join(tmpdir(), "status-git-xslt-"))), name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }

  run(stylesheet: string, input: string, params: Record<string, string>): string {
    if (this.overruns >= LIMITS.overruns)
      throw new RetryableError(
        "it was not tried, as XSLT ran out of time on other sources. Mend those, and push again.",
      );
    // An XPath string has no escapes, so a value with both kinds of quote is joined from parts.
    const expressionOf = (value: string): string => `concat('', '${value.replaceAll("'", `', "'", '`)}')`;
    const args = Object.entries(params).flatMap(([name, value]) => ["--param", name, expressionOf(value)]);
    const { status, stdout, stderr, error } = spawnSync(
      "sh",
      ["-c", WITH_LIMITS, "sh", this.program, ...FLAGS, ...args, stylesheet, input],
      {
        cwd: this.directory,
        env: {
          PATH: process.env.PATH,
          XML_CATALOG_FILES: "",
          TZ: "UTC",
          SOURCE_DATE_EPOCH: String(this.commitTime),
        },
        stdio: ["ignore", "pipe", "pipe"],
        encoding: "utf8",
        timeout: LIMITS.seconds * 1000,
        killSignal: "SIGKILL",
        maxBuffer: LIMITS.output,
      },
    );
    if (codeOf(error) === "ETIMEDOUT" && ++this.overruns)
      throw new SourceError(
        `XSLT took over ${LIMITS.seconds} seconds on it. Look for a template that never ends.`,
      );
    if (codeOf(error) === "ENOBUFS")
      throw new SourceError(`XSLT wrote over ${describeSize(LIMITS.output)} for it. Have it write less.`);
    if (error) throw error;
    // xsltproc exits 0 when it cannot load a document, which would publish a page with a part missing.
    if (status === 0 && !/parser error|failed to load|I\/O error/.test(stderr)) return stdout;
    if (/parser error.*(?:too long|[Hh]uge)/.test(stderr))
      throw new SourceError("XSLT takes no one text or embedded asset of over 7 MB. Link to it instead.");
    const said =
      oneLine(
        stderr
          .slice(0, 2000)
          .replace(/^no result for .*/m, "")
          .split("\n")
          .slice(0, 3)
          .join(" "),
      ).slice(0, 400) || "it ran out of memory, or crashed";
    const Fault = status === 4 || status === 5 ? BrokenStylesheet : SourceError;
    throw new Fault(`xsltproc says: ${said.replace(/\.$/, "")}. Mend the stylesheet there.`);
  }

  close(): void {
    if (this.directory) rmSync(this.directory, { recursive: true, force: true });
  }
}
