// How the town's residents answer what the visitor does.
import { setTimeout as sleep } from "node:timers/promises";
import { addresseesOf, idIn, objectIn, type JsonObject } from "../../src/service/channels/activitypub/json";
import { HOUR, SECOND } from "../../src/service/shared/durations";
import { RESIDENTS, type Username } from "./people";
import { PUBLIC, timeAgo, type Note, type Town } from "./town";

/** An answer that came at once would seem to be part of the visitor's own action. */
const THINKING_TIME = 1.5 * SECOND;

export class Answering {
  private readonly turns = new Map<string, number>();

  constructor(
    private readonly town: Town,
    private readonly signal: AbortSignal,
  ) {}

  async answer(activity: JsonObject): Promise<void> {
    const [{ town }, target] = [this, idIn(activity.object) ?? ""];
    if (activity.type === "Follow" && this.residentAt(target))
      return town.send({ type: "Accept", actor: target, object: activity });
    await sleep(THINKING_TIME, undefined, { signal: this.signal });
    if (activity.type === "Create") return this.answerPost(objectIn(activity.object) ?? {});
    const by = this.residentAt(town.notes.get(target)?.attributedTo);
    const what = activity.type === "Like" ? "like" : activity.type === "Announce" && "boost";
    // Once is enough from each of them.
    if (by && what && this.nextTurn(`thanks ${by}`) === 0)
      await town.tellOwner({ by, text: `Thank you for the ${what}, harbour master!` }, { inReplyTo: target });
  }

  private async answerPost(post: JsonObject): Promise<void> {
    const [{ town }, id = "", addressees] = [this, idIn(post), addresseesOf(post)];
    const parent = town.notes.get(idIn(post.inReplyTo) ?? "");
    if (parent?.oneOf && typeof post.name === "string") return this.countVote(parent, post.name);
    // The demo's own samples are dated in the past, and have their answers already.
    if (Date.now() - Date.parse(String(post.published)) > HOUR) return;
    const named = town.usernames.filter((it) => addressees.includes(town.actorOf(it)));
    for (const by of named) {
      const { answers } = RESIDENTS[by];
      const text = answers[this.nextTurn(by) % answers.length] ?? "";
      await town.tellOwner({ by, text }, { inReplyTo: id, isPrivate: !addressees.includes(PUBLIC) });
    }
    if (named.length === 0) await town.react("keeper", "Like", id);
  }

  private async countVote(poll: Note, choice: string): Promise<void> {
    const option = poll.oneOf?.find(({ name }) => name === choice);
    if (!option) return;
    option.replies.totalItems++;
    Object.assign(poll, { votersCount: (poll.votersCount ?? 0) + 1, updated: timeAgo() });
    await this.town.send({ type: "Update", actor: poll.attributedTo, to: poll.to, object: poll });
  }

  private residentAt(actor: string | undefined): Username | undefined {
    return this.town.usernames.find((it) => this.town.actorOf(it) === actor);
  }

  private nextTurn(key: string): number {
    const turn = this.turns.get(key) ?? 0;
    this.turns.set(key, turn + 1);
    return turn;
  }
}
