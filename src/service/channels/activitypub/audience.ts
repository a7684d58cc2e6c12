import { isWebAddress } from "../../../model/links";
import { messageOf } from "../../../model/problem";
import type { StatusNode } from "../../../model/vocabulary";
import { isPermanentFailure } from "../../../network/guarded-fetch";
import { mentionsIn } from "../../../render/text/inline-links";
import type { Notifier } from "../../core/notifying/notifier";
import { SECOND } from "../../shared/durations";
import { log } from "../../shared/log";
import { withTimeout } from "../../shared/with-timeout";
import type { PublishedSite } from "../../site/published-site";
import type { Actor } from "../../store/actors";
import type { ActorDirectory } from "./actors";
import type { Ids } from "./ids";
import { idIn } from "./json";
import type { Addressee, Audience } from "./note-state";
import type { Remote } from "./remote";

const MAX_MENTIONS = 20;
/** Followers wait no longer than this for somebody else's server. */
const LOOKUP_TIMEOUT = 5 * SECOND;

function addresseeOf({ account, handle, url, sharedInbox }: Actor, name = handle): Addressee {
  return { name: name.toLowerCase(), id: account, url, inbox: sharedInbox };
}

function unreachedText(mention: string, failure: unknown): string {
  return isPermanentFailure(failure)
    ? `your mention of ${mention} has reached nobody, as there is no such account. Check its spelling, and edit the status.`
    : `your mention of ${mention} has reached nobody yet (${messageOf(failure)}). It is tried again for a day. Check its spelling.`;
}

/** Looks up whom a status mentions or answers. */
export class AudienceFinder {
  constructor(
    private readonly ids: Ids,
    private readonly published: PublishedSite,
    private readonly remote: Remote,
    private readonly directory: ActorDirectory,
    private readonly notifier: Notifier,
  ) {}

  /** Those in `known` are not looked up again. It is incomplete if a server may yet answer later. */
  async find(
    { identifier, content, inReplyTo = "" }: StatusNode,
    known?: Audience,
  ): Promise<{ audience: Audience; isIncomplete: boolean }> {
    let isIncomplete = false;
    const attempt = <T>(what: string, lookup: Promise<T>): Promise<T | undefined> =>
      withTimeout(lookup, LOOKUP_TIMEOUT).catch((error: unknown) => {
        if (what.startsWith("@"))
          this.notifier.notice(`${identifier} ${what}`, unreachedText(what, error), identifier);
        if (isPermanentFailure(error)) return undefined;
        isIncomplete = true;
        return void log(`${what} could not be looked up: ${messageOf(error)}`);
      });
    const mentioned = async (name: string): Promise<Addressee | undefined> =>
      known?.addressees.find((it) => it.name === name) ??
      attempt(
        name,
        this.directory.lookUp(name).then((actor) => addresseeOf(actor, name)),
      );
    const answered = async (): Promise<Audience["answered"]> => {
      if (known?.answered?.written === inReplyTo) return known.answered;
      const isOwn = this.ids.isOwn(inReplyTo) || this.published.statusWith(inReplyTo);
      return isWebAddress(inReplyTo) && !isOwn ? attempt(inReplyTo, this.postAt(inReplyTo)) : undefined;
    };
    const [post, ...people] = await Promise.all([
      answered(),
      ...mentionsIn(content).slice(0, MAX_MENTIONS).map(mentioned),
    ]);
    const addressees = people.filter((it) => it !== undefined);
    for (const { name } of addressees) this.notifier.withdrawNotice(`${identifier} ${name}`);
    if (post && !addressees.some(({ id }) => id === post.author.id)) addressees.push(post.author);
    return { audience: { addressees, answered: post }, isIncomplete };
  }

  private async postAt(address: string): Promise<Audience["answered"]> {
    const { id, attributedTo } = await this.remote.object(address);
    const authorId = idIn(attributedTo) ?? "";
    if (!isWebAddress(authorId)) return undefined;
    return { written: address, id, author: addresseeOf(await this.directory.lookUp(authorId)) };
  }
}
