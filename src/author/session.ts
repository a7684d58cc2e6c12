import { UserError } from "../model/problem";
import { print, printError } from "../terminal/print";
import { commitFiles, type FileChanges } from "./commit";
import { ObjectWriter } from "./objects";
import { destinationOf, push, type Destination } from "./push";
import { Workspace } from "./workspace";

const PUBLIC_URL = "status.publicUrl";
/** The lines of the hook's summary, and the site's address in them. */
const SUMMARY = /^(?:published |removed \d|the site is up to date )/;
const PERMALINK = /^(?:published .*| ) (https?:\/\/\S+)\/(?:statuses\/\d{4}-\d\d|topics\/[^/\s]+)\/[^/\s]+$/;

/** One change by the author, from commit to published page. */
export class Session {
  private constructor(
    readonly workspace: Workspace,
    private readonly writer: ObjectWriter,
    private readonly destination: Destination | undefined,
  ) {}

  /** Fails now, before anything is typed, if the change could not be committed. */
  static async start(options: { push: boolean }): Promise<Session> {
    const workspace = await Workspace.open();
    const destination = options.push ? await destinationOf(workspace) : void (await workspace.branch());
    return new Session(workspace, await ObjectWriter.open(workspace), destination);
  }

  commit(files: FileChanges, message: string): Promise<void> {
    return commitFiles(this.writer, files, message);
  }

  async hasUnpushed(): Promise<boolean> {
    const { remote, branch } = this.destination ?? {};
    if (remote === undefined) return false;
    const pushed = await this.workspace.resolve(`refs/remotes/${remote}/${branch}`);
    return (await this.workspace.run(["rev-list", "-1", pushed ? `${pushed}..HEAD` : "HEAD", "--"])) !== "";
  }

  /** Pushes, unless asked not to, and prints the permalink of `route`: the only line on standard output. */
  async publish(route?: string): Promise<void> {
    const { workspace, destination } = this;
    if (destination) await this.pushTo(destination, route);
    else printError("committed, and not pushed. Run git push to publish.");
    if (route !== undefined) print(((await workspace.config(PUBLIC_URL)) ?? "").replace(/\/$/, "") + route);
  }

  private async pushTo(destination: Destination, route: string | undefined): Promise<void> {
    const said: string[] = [];
    const { repeated } = await push(this.writer, destination, (line) => {
      said.push(line);
      const isOurs = route !== undefined && SUMMARY.test(line) && line.endsWith(route);
      printError(isOurs ? line.slice(0, line.lastIndexOf(" ")) : line);
    });
    // Only the server knows the site's address. Remembering it gives permalinks without a push too.
    const siteUrl = said.map((line) => PERMALINK.exec(line)?.[1]).find(Boolean);
    if (siteUrl) await this.workspace.attempt(["config", PUBLIC_URL, siteUrl]);

    if (repeated.length > 0) {
      const where = repeated.map((commit) => `git show ${commit.slice(0, 10)}`).join(", ");
      throw new UserError(
        `another machine has put the same text in that topic, so yours was left out (${where}).`,
      );
    }
    if (said.some((line) => line.startsWith("Your push was kept."))) {
      if (siteUrl && route !== undefined) printError(`its address is ${siteUrl}${route}`);
      throw new UserError(
        "pushed, but the server reported the error above. Mend it there, and run the hook by hand.",
      );
    }
    if (!said.some((line) => SUMMARY.test(line))) {
      printError(
        `pushed ${destination.branch} to ${destination.remote}, which did not say whether it published.`,
      );
    }
  }
}
