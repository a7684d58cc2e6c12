import { UserError } from "../model/problem";
import { PERMALINK_FORMS, publishedRoute } from "../model/routes";
import { print, printError } from "../terminal/print";
import { ObjectWriter } from "../author/object-writer";
import { destinationOf, push, type Destination } from "../author/push";
import { Workspace } from "../author/workspace";

const PUBLIC_URL = "status.publicUrl";
/** The lines of the hook's summary, and the site's address in them. */
const SUMMARY = /^(?:published |removed \d|the site is up to date )/;
const PERMALINK =
  /^(?:published .*| ) (https?:\/\/\S+?)\/(statuses\/\d{4}-\d\d|topics\/[^/\s]+|\d{4}-\d\d)\/[^/\s]+$/;
const WHOLE_SITE = /^(?:published the site|the site is up to date) \(.*\): (https?:\/\/\S+)$/;

/** One command's way from a clone to a published page, told to the terminal. */
export class Session {
  private constructor(
    readonly workspace: Workspace,
    readonly writer: ObjectWriter,
    private readonly destination: Destination | undefined,
  ) {}

  /** Fails now, before anything is typed, if the change could not be committed. */
  static async start(options: { push: boolean }): Promise<Session> {
    const workspace = await Workspace.open();
    const destination = options.push ? await destinationOf(workspace) : void (await workspace.branch());
    return new Session(workspace, await ObjectWriter.open(workspace), destination);
  }

  async hasUnpushed(): Promise<boolean> {
    const { remote, branch } = this.destination ?? {};
    if (remote === undefined) return false;
    const pushed = await this.workspace.resolve(`refs/remotes/${remote}/${branch}`);
    return (await this.workspace.run(["rev-list", "-1", pushed ? `${pushed}..HEAD` : "HEAD", "--"])) !== "";
  }

  /** Pushes, unless asked not to, and prints the permalink of `route`: the only line on standard output. */
  async publish(route?: string): Promise<void> {
    if (this.destination) await this.pushTo(this.destination, route);
    else printError("committed, and not pushed. Run git push to publish.");
    if (route !== undefined) print(await this.permalinkOf(route));
  }

  private async permalinkOf(route: string): Promise<string> {
    const [siteUrl = "", form] = await Promise.all([
      this.workspace.config(PUBLIC_URL),
      this.workspace.permalinks(),
    ]);
    return siteUrl.replace(/\/$/, "") + publishedRoute(form, route);
  }

  private async pushTo(destination: Destination, route: string | undefined): Promise<void> {
    const said: string[] = [];
    const { repeated } = await push(this.writer, destination, (line) => {
      said.push(line);
      const isOurs =
        route !== undefined &&
        SUMMARY.test(line) &&
        PERMALINK_FORMS.some((form) => line.endsWith(publishedRoute(form, route)));
      printError(isOurs ? line.slice(0, line.lastIndexOf(" ")) : line);
    });
    // Only the server knows the site's address. Remembering it gives permalinks without a push too.
    const [, siteUrl, collection] =
      said.map((line) => PERMALINK.exec(line) ?? WHOLE_SITE.exec(line)).find(Boolean) ?? [];
    if (siteUrl) await this.workspace.setConfig(PUBLIC_URL, siteUrl);
    if (collection && !collection.startsWith("topics/"))
      await this.workspace.setConfig(
        "status.permalinks",
        collection.startsWith("statuses/") ? undefined : "short",
      );

    if (repeated.length > 0) {
      const where = repeated.map((commit) => `git show ${commit.slice(0, 10)}`).join(", ");
      throw new UserError(
        `another machine has put the same text in that topic, so yours was left out (${where}).`,
      );
    }
    if (said.some((line) => line.startsWith("Your push was kept."))) {
      if (siteUrl && route !== undefined) printError(`its address is ${await this.permalinkOf(route)}`);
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
