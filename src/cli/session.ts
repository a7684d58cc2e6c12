import { openWriter } from "../author/git/library-writer";
import type { ObjectWriter } from "../author/git/object-writer";
import { destinationOf, push, type Destination } from "../author/sync/push";
import { Workspace } from "../author/git/workspace";
import { isReminder } from "../model/account";
import { UserError } from "../model/problem";
import { PERMALINK_FORMS, publishedRoute, statusRoute } from "../model/routes";
import { shellWord } from "../model/shell";
import type { StatusFields } from "../model/status";
import { print, printError } from "../terminal/print";
import { catchUpWithServer, describeRepeated } from "./catch-up";
import { describeDueTime, warnIfNeverReleased } from "./schedule";

const PUBLIC_URL = "status.publicUrl";
/** The lines of the hook's summary, and the site's address in them. */
const SUMMARY = /^(?:published |removed \d|the site is up to date )/;
const PERMALINK =
  /^(?:published .*| ) (https?:\/\/\S+?)\/(statuses\/\d{4}-\d\d|topics\/[^/\s]+|\d{4}-\d\d)\/[^/\s]+$/;
const WHOLE_SITE = /^(?:published the site|the site is up to date) \(.*\): (https?:\/\/\S+)$/;

/** Returns a status's permalink, or only its route while the site's URL is unknown. */
export async function permalinkOf(workspace: Workspace, route: string): Promise<string> {
  const [siteUrl = "", form] = await Promise.all([workspace.siteUrl(), workspace.permalinks()]);
  return siteUrl + publishedRoute(form, route);
}

/** Takes one command's change from the clone to the published site, and reports on the terminal. */
export class Session {
  /** Whether catching up with the server has failed. */
  mayBeStale = false;

  private constructor(
    readonly workspace: Workspace,
    readonly writer: ObjectWriter<Workspace>,
    private readonly destination: Destination | undefined,
  ) {}

  /** Fails now, before anything is typed, if the change could not be committed. */
  static async start(options: { push: boolean }): Promise<Session> {
    const workspace = await Workspace.open();
    const destination = options.push ? await destinationOf(workspace) : void (await workspace.branchName());
    return new Session(workspace, await openWriter(workspace), destination);
  }

  /** Like `start`, for a command that works on existing statuses. It pulls first, even if it will not push. */
  static async resume(options: { push: boolean }): Promise<Session> {
    const session = await Session.start(options);
    session.mayBeStale = !(await catchUpWithServer(session.workspace));
    return session;
  }

  async describeNoChange(): Promise<string> {
    const reminder = (await this.hasUnpushed())
      ? " Earlier commits are not published yet. Run git push."
      : "";
    return `nothing was changed.${reminder}`;
  }

  async hasUnpushed(): Promise<boolean> {
    const { remote, branch } = this.destination ?? {};
    if (remote === undefined) return false;
    const pushed = await this.workspace.resolve(`refs/remotes/${remote}/${branch}`);
    return (await this.workspace.run(["rev-list", "-1", pushed ? `${pushed}..HEAD` : "HEAD", "--"])) !== "";
  }

  /** Pushes, unless asked not to. The only line on standard output is the status's permalink, or a draft's identifier. */
  async finish(status?: StatusFields): Promise<void> {
    const route = status && !status.draft ? statusRoute(status) : undefined;
    const said = this.destination && (await this.pushTo(this.destination, route));
    if (!said) printError(`committed, and not pushed. Run git push${status?.draft ? "" : " to publish"}.`);
    if (status?.draft === "kept")
      printError(`kept as a draft. To publish it: status-git publish ${shellWord(status.id)}`);
    if (status?.draft === "scheduled") {
      const past =
        status.instant < Date.now() ? ". That has passed, so it goes out at the server's next look" : "";
      printError(`scheduled for ${describeDueTime(status)}${past}.`);
      await warnIfNeverReleased(this.workspace, said);
    }
    if (status) print(route ? await permalinkOf(this.workspace, route) : status.id);
    said?.filter(isReminder).forEach(printError);
  }

  /** Pushes, and returns the server's output. */
  private async pushTo(destination: Destination, route: string | undefined): Promise<string[]> {
    const said: string[] = [];
    const { repeated } = await push(this.writer, destination, (line) => {
      said.push(line);
      if (isReminder(line)) return;
      const isOurs =
        route !== undefined &&
        SUMMARY.test(line) &&
        PERMALINK_FORMS.some((form) => line.endsWith(publishedRoute(form, route)));
      printError(isOurs ? line.slice(0, line.lastIndexOf(" ")) : line);
    });
    // Only the server knows the site's URL. Storing it lets later commands print permalinks without a push.
    const [, siteUrl, collection] =
      said.map((line) => PERMALINK.exec(line) ?? WHOLE_SITE.exec(line)).find(Boolean) ?? [];
    if (siteUrl) await this.workspace.setConfig(PUBLIC_URL, siteUrl);
    if (collection && !collection.startsWith("topics/"))
      await this.workspace.setConfig(
        "status.permalinks",
        collection.startsWith("statuses/") ? undefined : "short",
      );

    if (repeated.length > 0) throw new UserError(describeRepeated(repeated));
    if (said.some((line) => line.startsWith("Your push was kept."))) {
      if (siteUrl && route !== undefined)
        printError(`its address is ${await permalinkOf(this.workspace, route)}`);
      throw new UserError(
        "pushed, but the server reported the error above. Mend it there, and run the hook by hand.",
      );
    }
    if (!said.some((line) => SUMMARY.test(line))) {
      printError(
        `pushed ${destination.branch} to ${destination.remote}, which did not say whether it published.`,
      );
    }
    return said;
  }
}
