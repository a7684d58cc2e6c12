import { isWebAddress } from "../../model/links";
import { messageOf } from "../../model/problem";
import type { StatusNode } from "../../model/vocabulary";
import { isLasting } from "../../network/guarded-fetch";
import type { Addressee, Audience } from "../announcing/ledger";
import { log } from "../shared/log";
import type { Service } from "../service";
import { mentionsIn } from "../channels/activitypub/mentions";
import type { Person, Remote } from "./remote";

const MOST_MENTIONS = 20;
/** In milliseconds. Followers wait no longer for somebody else's server. */
const PATIENCE = 5000;

function addresseeOf({ account, handle, url, sharedInbox }: Person, name = handle): Addressee {
  return { name: name.toLowerCase(), id: account, url, inbox: sharedInbox };
}

/** Those that a status mentions or answers. It is not whole if a server may yet answer later. */
export async function findAudience(
  { published, site }: Service,
  remote: Remote,
  { content, inReplyTo = "" }: StatusNode,
  known: Audience | undefined,
): Promise<{ audience: Audience; isWhole: boolean }> {
  let isWhole = true;
  const attempt = async <T>(what: string, finding: Promise<T>): Promise<T | undefined> => {
    const signal = AbortSignal.timeout(PATIENCE);
    const late = new Promise<never>((_, reject) =>
      signal.addEventListener("abort", () => reject(new Error("no answer yet"))),
    );
    return Promise.race([finding, late]).catch((error: unknown) => {
      isWhole &&= isLasting(error);
      if (!isLasting(error)) log(`${what} could not be looked up: ${messageOf(error)}`);
      return undefined;
    });
  };

  const mentioned = async (name: string): Promise<Addressee | undefined> => {
    const earlier = known?.addressees.find((it) => it.name === name);
    return (
      earlier ??
      attempt(
        name,
        remote.person(name).then((person) => addresseeOf(person, name)),
      )
    );
  };
  const answered = async (): Promise<Audience["answered"]> => {
    const post = await remote.object(inReplyTo);
    const author = post.attributionId && (await remote.person(post.attributionId.href));
    return author && post.id
      ? { written: inReplyTo, id: post.id.href, author: addresseeOf(author) }
      : undefined;
  };
  const isElsewhere =
    isWebAddress(inReplyTo) && !inReplyTo.startsWith(`${site.url}/`) && !published.statusWith(inReplyTo);
  const [post, ...people] = await Promise.all([
    known?.answered?.written === inReplyTo
      ? known.answered
      : isElsewhere
        ? attempt(inReplyTo, answered())
        : undefined,
    ...mentionsIn(content).slice(0, MOST_MENTIONS).map(mentioned),
  ]);
  const addressees = people.filter((it) => it !== undefined);
  if (post && !addressees.some(({ id }) => id === post.author.id)) addressees.push(post.author);
  return { audience: { addressees, answered: post }, isWhole };
}
