// KILL_EVERY_STEP=1 tries every step instead of a sample, and KILL_SEED chooses another sample.
import { text } from "node:stream/consumers";
import { expect, it } from "vitest";
import { createKillPlan, KILL_TIMEOUT, stepsToTry } from "../support/kill-plan.js";
import { startFederatedSite, startPeer } from "../support/peer.js";
import { git } from "../support/sandbox.js";
import { startHttp } from "../support/servers.js";
import { answerOf, formOf, HAS_CADDY, until } from "../support/service.js";
import { status } from "../support/site.js";

const KILLS_OF_EACH_ACTION = 2;
const isAcknowledged = (code) => code >= 200 && code < 300;
const withoutRepeats = (list) => list.filter((it, index) => it !== list[index - 1]);
const pageOf = (site) => site.read("statuses/2026-01/one.page.html");

/** A site with a follower on each of two servers, a trusted author, and a blog that sends and takes Webmentions. */
async function startWorld() {
  const site = await startFederatedSite({ files: status("one", "2026-01-02T10:00:00Z") });
  const [near, slow, target] = [
    await startPeer(site),
    await startPeer(site),
    `${site.url}/statuses/2026-01/one`,
  ];
  const followers = [await near.person("bob").follow(), await slow.person("cat").follow()];
  const trusted = near.person("tess");
  await site.ask("responses", "trust", trusted.id);
  /** What the blog found at the source of each Webmention that it was sent. */
  const mentions = [];
  const blog = await startHttp(async (request, response) => {
    if (request.method === "POST") {
      const source = new URLSearchParams(await text(request)).get("source");
      mentions.push({ source, found: /Posted|Edited/.exec(site.node(source)?.content)?.[0] ?? "nothing" });
    }
    response.setHeader("Content-Type", "text/html");
    response.end(`<link rel="webmention" href="/mentions"><div class="h-entry">
      <a class="u-in-reply-to" href="${target}"></a><p class="e-content">Mention ${request.url.slice(1)}.</p></div>`);
  });
  const expected = { followers: followers.map(({ id }) => id), waiting: [], approved: [] };
  return { site, near, slow, target, trusted, blog, mentions, expected };
}

/** Each action has `send`, which returns whether it was acknowledged, and `isDone` if work follows that the queue does not show. */
function actionsOfRound({ site, near, slow, target, trusted, blog, mentions, expected }, round) {
  const [fan, writer] = [near.person(`fan${round}`), near.person(`writer${round}`)];
  const sending = (person, name, activity) => async () =>
    isAcknowledged(await person.send({ id: `${person.id}/${name}/${round}`, ...activity }));
  const creating = (person, name, more) => {
    const object = person.note(`${name} ${round}.`, { inReplyTo: target, ...more });
    return { object, send: sending(person, name, { type: "Create", to: object.to, object }) };
  };
  const regretted = creating(trusted, "Regretted");
  const isShown = (name) => pageOf(site).includes(`${name} ${round}.`);
  const micropub = async (body, key) => {
    const answer = await site.send(body, { headers: { "Idempotency-Key": `${key} ${round}` } });
    url ??= answer.location;
    return answer.status;
  };
  let url, releaseSlow;

  const actions = {
    follow: { send: sending(fan, "follow", { type: "Follow", object: site.actor.id }) },
    like: { send: sending(fan, "like", { type: "Like", object: target }) },
    reply: creating(writer, "Reply"),
    message: creating(writer, "Message", { to: [site.actor.id] }),
    "trusted reply": { ...creating(trusted, "Trusted"), isDone: () => isShown("Trusted") },
    "Delete of a reply": {
      prepare: async () => (await regretted.send(), until(() => isShown("Regretted"))),
      send: sending(trusted, "delete", { type: "Delete", object: regretted.object.id }),
      isDone: () => !isShown("Regretted"),
    },
    Webmention: {
      async send() {
        const body = formOf({ source: `${blog}/${round}`, target });
        return isAcknowledged((await answerOf(site.at("webmention"), { method: "POST", body })).status);
      },
    },
    approval: {
      async send() {
        const reply = (await site.waiting()).find((it) => it.text === `Reply ${round}.`);
        return !reply || (await site.ask("responses", "approve", reply.id)).includes("published 1");
      },
      isDone: () => isShown("Reply"),
    },
    post: {
      // One inbox does not answer yet, so the edit finds its Create still owed. A killed sender's request is dropped.
      prepare() {
        const released = new Promise((resolve) => (releaseSlow = resolve));
        slow.answer = async () => {
          const { child } = site.service;
          await released;
          return child.signalCode ? 503 : 202;
        };
      },
      send: async () =>
        isAcknowledged(await micropub(formOf({ content: `Posted ${round} ${blog}/link` }), "post")),
      owed: 1,
    },
    edit: {
      async send() {
        const replace = { content: [`Edited ${round} ${blog}/link`] };
        return isAcknowledged(await micropub({ action: "update", url, replace }, "edit"));
      },
      owed: 2,
    },
    deletion: {
      async prepare() {
        releaseSlow();
        await site.settle();
        slow.answer = () => 202;
      },
      // A second try is refused if the first has deleted it.
      send: async (isRetry) => {
        const code = await micropub(formOf({ action: "delete", url }), "delete");
        return isAcknowledged(code) || (isRetry && code === 400);
      },
      isDone: () => !site.node(url),
    },
  };

  async function check() {
    // As a server does that has not seen the answer.
    expect(await regretted.send()).toBe(true);
    expected.followers.push(fan.id);
    expected.waiting.push(`like by ${fan.handle}`, `Message ${round}.`, `Mention ${round}.`);
    expected.approved.push(`Trusted ${round}.`, `Reply ${round}.`);
    const listed = async (state) =>
      JSON.parse(await site.ask("responses", state, "--json")).map(
        (it) => it.text || `${it.kind} by ${it.author.handle}`,
      );
    expect((await listed("waiting")).sort()).toEqual(expected.waiting.toSorted());
    expect((await listed("approved")).sort()).toEqual(expected.approved.toSorted());
    expect(
      pageOf(site)
        .match(/(?:Reply|Message|Trusted|Regretted|Mention) \d+\./g)
        .sort(),
    ).toEqual(expected.approved.toSorted());
    expect((await site.ask("account", "followers")).match(/http\S+/g).sort()).toEqual(
      expected.followers.toSorted(),
    );
    expect(site.texts()).toEqual(["Status one."]);

    expect(near.all("Accept", `${fan.id}/follow`)).not.toEqual([]);
    for (const peer of [near, slow]) {
      const sent = peer.received.splice(0).filter(({ type }) => type !== "Accept");
      const distinct = sent.filter(({ id }, index) => id !== sent[index - 1]?.id);
      expect(distinct).toMatchObject([
        { type: "Create", object: { url, content: expect.stringContaining(`Posted ${round} `) } },
        { type: "Update", object: { url, content: expect.stringContaining(`Edited ${round} `) } },
        { type: "Delete" },
      ]);
      expect(new Set(sent.map(({ object }) => object.id ?? object)).size).toBe(1);
    }
    expect(withoutRepeats(mentions.splice(0).map(({ source, found }) => `${source} ${found}`))).toEqual(
      ["Posted", "Edited", "nothing"].map((found) => `${url} ${found}`),
    );
  }
  return { actions, check };
}

/** Carries out an action and all that follows from it, with a kill at `step`. Returns the steps taken up to that. */
async function perform(site, plan, { prepare, send, isDone = () => true, owed = 0 }, step) {
  const isDead = () => site.service.child.signalCode !== null;
  const isSettled = async () => {
    const tips = git(site.bare, "rev-parse", "live", "refs/status-git/gathered").split("\n");
    const { changes, requests } = await site.counts();
    return tips[0] === tips[1] && changes === 0 && requests === owed && isDone();
  };
  await prepare?.();
  plan.arm(step);
  const wasAcknowledged = await send(false).catch(() => false);
  if (wasAcknowledged) await until(() => isDead() || isSettled().catch(() => false));
  // Once the service has answered again, it has seen that the plan is off.
  plan.disarm();
  await site.counts().catch(() => undefined);
  const steps = plan.disarm();
  const wasKilled = steps.length === step;
  if (wasKilled) {
    expect((await site.service.ended).signal).toBe("SIGKILL");
    await site.start(plan.options);
    if (!wasAcknowledged) expect(await send(true)).toBe(true);
    await until(isSettled);
  } else expect(wasAcknowledged).toBe(true);
  return { steps, wasKilled };
}

it.skipIf(!HAS_CADDY)(
  "keeps each acknowledged activity once, and makes each owed delivery, wherever it is killed",
  async () => {
    const [world, plan] = [await startWorld(), createKillPlan()];
    const { site } = world;
    await site.stop();
    await site.start(plan.options);
    // The first round has no kill, and finds out how many steps each action takes.
    const [untried, killedIn] = [new Map(), []];
    for (let round = 0; round === 0 || [...untried.values()].some((it) => it.length > 0); round++) {
      const [{ actions, check }, kills] = [actionsOfRound(world, round), []];
      try {
        for (const [name, action] of Object.entries(actions)) {
          const step = untried.get(name)?.shift();
          kills.push(`${name}: step ${step}`);
          const { steps, wasKilled } = await perform(site, plan, action, step);
          if (round === 0) untried.set(name, stepsToTry(steps.length, KILLS_OF_EACH_ACTION, name));
          if (wasKilled) killedIn.push(name);
          if (wasKilled) kills.push(`  killed ${steps.at(-1)}`);
        }
        await check();
      } catch (error) {
        error.message += `\nIn round ${round}:\n${kills.join("\n")}\n${site.service.seen.stdout}`;
        throw error;
      }
    }
    expect(killedIn.length).toBeGreaterThanOrEqual(untried.size);
    expect(site.files()).toEqual(site.freshFiles());
    git(site.bare, "fsck", "--no-dangling");
  },
  KILL_TIMEOUT,
);
