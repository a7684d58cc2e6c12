// What the owner does with responses, from the terminal and from the writing page alike.
import { counted } from "../../model/count";
import { LINK_MARKUP } from "../../model/links";
import type { Decision, ListedResponse } from "../../model/listed-response";
import { quoted, UserError } from "../../model/problem";
import type { StrangerResponse } from "../../model/response";
import { parseTime } from "../../model/time";
import { ownCaptionOf } from "../../render/text/caption";
import { hashOf } from "../access";
import { log } from "../shared/log";
import type { Service } from "../service";
import { isPublishable, type Received } from "./moderation";
import { blockableNames, spelledWho } from "../core/responses/rules";

const ID = /^[\da-f]{4,8}$/;
const responses = (count: number): string => counted(count, "response", "responses");

function idOf([key, { text, summary = "", author }]: [string, StrangerResponse]): string {
  return hashOf(JSON.stringify([key, text, summary, author.name])).slice(0, 8);
}

/** Oldest first. */
export async function listResponses(
  { moderation, published }: Service,
  which: "waiting" | "approved",
): Promise<ListedResponse[]> {
  const all =
    which === "waiting" ? [...moderation.waiting.entries(log)] : [...(await moderation.approved.all())];
  const listed = all.map(([key, stored]): ListedResponse => {
    const response = { isPublic: true, isOnlyForOwner: false, ...stored };
    const { kind, url, author, summary, isPublic } = response;
    const node = published.statusWith(response.status);
    return {
      ...{ id: idOf([key, response]), kind, url, author, published: response.published, summary, isPublic },
      text: response.text.replace(LINK_MARKUP, (_, href: string, label?: string) =>
        label ? `${label} (${href})` : href,
      ),
      isOnlyForOwner: response.isOnlyForOwner && !isPublic,
      canBePublished: isPublishable(response),
      about: node && { url: node["@id"], label: ownCaptionOf(node)?.label ?? node.created },
    };
  });
  const instantOf = (it: ListedResponse): number => parseTime(it.published)?.instant ?? 0;
  return listed.sort((a, b) => instantOf(a) - instantOf(b));
}

function named<Value extends StrangerResponse>(
  among: ReadonlyMap<string, Value>,
  id: string,
): [string, Value] {
  const [found, other] = ID.test(id) ? [...among].filter((entry) => idOf(entry).startsWith(id)) : [];
  if (other) throw new UserError(`${quoted(id)} fits several responses. Give all of it.`);
  if (found) return found;
  throw new UserError(
    `no response is ${quoted(id)}. It may have been edited or deleted since: see status-git responses.`,
  );
}

async function approve(
  { moderation }: Service,
  chosen: (waiting: Map<string, Received>) => [string, Received][],
): Promise<string> {
  const all = chosen(new Map(moderation.waiting.entries(log)));
  const left = all.filter(([, response]) => !isPublishable(response)).length;
  const published = await moderation.approve(new Map(all));
  return `published ${responses(published)}${left > 0 ? `, and left ${left} that can never be` : ""}.`;
}

function publishable(waiting: Map<string, Received>, id: string): [string, Received] {
  const found = named(waiting, id);
  if (isPublishable(found[1])) return found;
  const cause = found[1].isPublic ? "is about no status" : "is not public";
  throw new UserError(`${id} ${cause}, so it can never be published. Once you have read it, reject it.`);
}

async function whoIs({ moderation }: Service, written: string): Promise<string> {
  return spelledWho(ID.test(written) ? named(await moderation.all(), written)[1].author.account : written);
}

async function trust(service: Service, written: string): Promise<string> {
  const [who, { rules }] = [await whoIs(service, written), service.moderation];
  if (!/^@|^https?:/.test(who))
    throw new UserError(
      `anyone may have an account at ${who}. Trust one account, by a response of theirs or its address.`,
    );
  rules.set({ who, verdict: "trust" });
  return `trusting ${who}: ${await approve(service, (waiting) => [...waiting].filter(([, { author }]) => rules.trusts(author)))}`;
}

async function block(service: Service, written: string): Promise<string> {
  const [who, { moderation, followers }] = [await whoIs(service, written), service];
  moderation.rules.set({ who, verdict: "block" });
  const theirs = [...(await moderation.all())].filter(([, { author }]) =>
    blockableNames(author).includes(who),
  );
  await moderation.withdraw(...theirs.map(([key]) => key));
  const gone = followers.removeWhere((follower) => blockableNames(follower).includes(who));
  for (const follower of gone) await (await service.fediverse()).turnAway(follower);
  return `blocked ${who}, and removed ${responses(theirs.length)} and ${counted(gone.length, "follower", "followers")}.`;
}

/** Gives what was done, a line each, once the site shows it. `names` are identifiers, or `--all`; or accounts and hosts. */
export async function decide(
  service: Service,
  decision: Decision,
  names: readonly string[],
): Promise<string[]> {
  const { moderation, site } = service;
  const isAll = names[0] === "--all";
  const lines: string[] = [];
  if (decision === "approve") {
    lines.push(
      await approve(service, (waiting) =>
        isAll ? [...waiting] : names.map((id) => publishable(waiting, id)),
      ),
    );
  } else if (decision === "reject") {
    const among = isAll ? new Map(moderation.waiting.entries(log)) : await moderation.all();
    const chosen = isAll ? among : new Map(names.map((id) => named(among, id)));
    await moderation.reject(chosen);
    lines.push(`removed ${responses(chosen.size)}.`);
  } else {
    for (const name of names) lines.push(await { trust, block }[decision](service, name));
  }
  await site.publish();
  return lines;
}
