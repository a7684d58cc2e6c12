import { createECDH } from "node:crypto";
import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { networkPolicy } from "../../src/network/guarded-fetch";
import { pushMessageOf } from "../../src/service/core/push/message";
import { PUSH_JOB, WebPush } from "../../src/service/core/push/web-push";
import { hashOf } from "../../src/service/shared/hash";
import { openCore, withCore } from "../support/core.js";
import { startFederatedSite, startPeer } from "../support/peer.js";
import { decryptPush, startPushEndpoint } from "../support/push-endpoint.js";
import { HAS_CADDY, until } from "../support/service.js";
import { sampleResponse } from "../support/store.js";

const signIn = ({ access }, name = "phone") => hashOf(access.issue({ kind: "browser", name, scopes: [] }));

function subscribe(core, endpoint) {
  const [grantId, browser] = [signIn(core), endpoint.subscribe(core.webPush.publicKey())];
  core.webPush.subscribe(grantId, browser.subscription);
  return Object.assign(browser, { grantId });
}

/** A core with one subscribed browser. No push is sent before `deliver`. */
async function setUp() {
  const [core, endpoint] = [await openCore(), await startPushEndpoint()];
  const queued = () => core.jobs.waitingOfKind(PUSH_JOB).length;
  onTestFinished(() => core.jobs.stop());
  return {
    ...{ core, endpoint, queued, phone: subscribe(core, endpoint) },
    receive(text, { from = "bob", ...fields } = {}) {
      const response = sampleResponse({ text, account: `https://social.example/${from}`, ...fields });
      core.intake.receive(hashOf(response.source).slice(0, 32), response);
    },
    async deliver() {
      core.jobs.start();
      await until(() => queued() === 0);
      await core.jobs.stop();
      expect(endpoint.faults).toEqual([]);
    },
  };
}

const textsOf = ({ messages }) => messages.map(({ text }) => text);

it("the tests' endpoint decrypts the example of RFC 8291, and not once a bit is changed", () => {
  const [receiver, auth] = [createECDH("prime256v1"), Buffer.from("BTBZMqHH6r4Tts7J_aSIgg", "base64url")];
  receiver.setPrivateKey("q1dXpw3UpT5VOmu_cf_v6ih07Aems3njxI-JWgLcM94", "base64url");
  const body = Buffer.from(
    "DGv6ra1nlYgDCS1FRnbzlwAAEABBBP4z9KsN6nGRTbVYI_c7VJSPQTBtkgcy27mlmlMoZIIgDll6e3vCYLocInmYWAmS6TlzAC8wEqKK6PBru3jl7A_" +
      "yl95bQpu6cVPTpK4Mqgkf1CXztLVBSt2Ks3oZwbuwXPXLWyouBWLVWGNWQexSgSxsj_Qulcy4a-fN",
    "base64url",
  );
  expect(decryptPush(body, receiver, auth)).toBe("When I grow up, I want to be a watermelon");
  body[100] ^= 1;
  expect(() => decryptPush(body, receiver, auth)).toThrow();
});

describe("a push", () => {
  it("tells each browser once of a reply, a mention and a private message, and of nothing else", async () => {
    const { core, endpoint, phone, receive, deliver } = await setUp();
    const laptop = subscribe(core, endpoint);
    receive("Fish & <chips>,\nplease");
    receive("Fish & <chips>,\nplease");
    receive("The keeper did it", { kind: "mention", status: "", summary: "How it ends" });
    receive("Lunch?", { isPublic: false, from: "eve" });
    for (const kind of ["like", "boost"]) receive(kind, { kind });
    core.notifier.notify({ key: "follow", kind: "follow" });
    core.notifier.notice("feed", "A feed is gone.");
    await deliver();
    const common = { id: expect.stringMatching(/^\d+$/), from: "@bob@social.example", unread: 7 };
    expect(phone.messages).toEqual([
      { ...common, kind: "reply", text: "Fish & <chips>, please" },
      { ...common, kind: "mention", text: "How it ends" },
      { ...common, kind: "message", text: "Lunch?", from: "@eve@social.example" },
    ]);
    expect(laptop.messages).toEqual(phone.messages);
    expect(core.notifications.get(Number(phone.messages[2].id)).kind).toBe("message");
    expect(phone.requests.map(({ headers }) => `${headers.ttl} ${headers.urgency}`)).toEqual([
      "86400 normal",
      "86400 normal",
      "86400 high",
    ]);
    expect(new Set(phone.requests.map(({ body }) => body.toString("hex", 21, 86))).size).toBe(3);
  });

  it("is not sent for someone muted or blocked, before or since, nor for what is read or erased", async () => {
    const { core, phone, receive, deliver } = await setUp();
    receive("Read already");
    core.notifications.markRead(core.notifications.grouped(9));
    const silence = async (muted, blocked) => {
      core.silencing.mute(`@${muted}@social.example`);
      await core.moderation.decide("block", [`@${blocked}@social.example`]);
    };
    await silence("loud", "rude");
    for (const from of ["loud", "rude", "louder", "ruder"]) {
      receive("Public", { from });
      receive("Private", { from, isPublic: false });
    }
    await silence("louder", "ruder");
    receive("Erased", { from: "shy" });
    core.intake.withdraw(core.store.responses.byAuthor("https://social.example/shy").map(({ key }) => key));
    receive("Wanted");
    await deliver();
    expect(textsOf(phone)).toEqual(["Wanted"]);
  });

  it("is queued in the transaction of its response", async () => {
    const { core, receive, queued } = await setUp();
    const failing = () => {
      receive("Lost");
      expect(queued()).toBe(1);
      throw new Error("the disk is full");
    };
    expect(() => core.store.transaction(failing)).toThrow("the disk is full");
    expect(queued()).toBe(0);
  });

  it("is limited for a spammer and a crowd, who hide no private message, until a while has passed", async () => {
    const { core, receive, queued } = await setUp();
    for (let index = 0; index < 20; index++) receive(`Spam ${index}`);
    expect(queued()).toBe(5);
    for (let index = 0; index < 30; index++) receive("Me too", { from: `fan${index}` });
    expect(queued()).toBe(15);
    receive("Lunch?", { from: "eve", isPublic: false });
    expect([queued(), core.notifications.countUnread()]).toEqual([16, 51]);
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 16 * 60_000);
    onTestFinished(() => clock.mockRestore());
    receive("Later");
    expect(queued()).toBe(17);
  });

  it("is tried again after a failure, and does not count as a request that waits", async () => {
    const { core, phone, receive, deliver, queued } = await setUp();
    phone.answer = () => (phone.requests.length === 0 ? 503 : 201);
    receive("Patience");
    expect([queued(), core.jobs.countWaiting()]).toEqual([1, 0]);
    await deliver();
    expect([phone.requests.length, textsOf(phone)]).toEqual([2, ["Patience"]]);
  });

  it("fits in what push services take, whatever was written", () => {
    const unit = fc.constantFrom(
      "a",
      " ",
      '"',
      "\\",
      "\u0001",
      "\ud800",
      "語",
      "👩‍👩‍👧‍👦",
      `e${"\u0301".repeat(40)}`,
    );
    const long = fc.tuple(fc.string({ unit }), fc.nat(400)).map(([text, times]) => text.repeat(times));
    const fits = fc.property(long, long, fc.boolean(), (handle, words, isWarned) => {
      const post = isWarned ? { summary: words, html: "" } : { html: `<p>${words}</p>` };
      const message = pushMessageOf(
        { kind: "mention", id: "9".repeat(16), accounts: [{ handle }], post },
        1e6,
      );
      expect(Buffer.byteLength(JSON.stringify(message))).toBeLessThanOrEqual(3993);
    });
    fc.assert(fits, { seed: 1, numRuns: 150 });
  });
});

describe("a subscription", () => {
  it.each([404, 410])("ends when its endpoint answers %i", async (status) => {
    const { core, phone, receive, deliver } = await setUp();
    phone.answer = () => status;
    for (const text of ["One", "Two"]) receive(text);
    await deliver();
    expect([phone.requests.length, core.webPush.endpointOf(phone.grantId)]).toEqual([1, undefined]);
  });

  it("is kept, and gets the push, if it has replaced the one that is answered with 410", async () => {
    const { core, endpoint, phone, receive, deliver } = await setUp();
    const renewed = endpoint.subscribe(core.webPush.publicKey());
    phone.answer = () => (core.webPush.subscribe(phone.grantId, renewed.subscription), 410);
    receive("One");
    await deliver();
    expect(core.webPush.endpointOf(phone.grantId)).toBe(renewed.subscription.endpoint);
    expect(textsOf(renewed)).toEqual(["One"]);
  });

  it("ends by unsubscribing or revoking, even for a push that waits", async () => {
    const { core, endpoint, phone, receive, deliver } = await setUp();
    const [laptop, kept] = [subscribe(core, endpoint), subscribe(core, endpoint)];
    receive("One");
    core.webPush.unsubscribe(phone.grantId);
    core.access.revoke(laptop.grantId);
    await deliver();
    expect([phone, laptop, kept].map(textsOf)).toEqual([[], [], ["One"]]);
    expect(core.store.pushSubscriptions.list()).toMatchObject([{ grantId: kept.grantId }]);
  });

  it("is not doubled when its browser signs in again", async () => {
    const { core, phone, receive, deliver } = await setUp();
    core.webPush.subscribe(signIn(core), phone.subscription);
    receive("One");
    await deliver();
    expect(textsOf(phone)).toEqual(["One"]);
  });

  it("is refused with the reason, and leaves the earlier one, if nothing could be sent to it", async () => {
    const { core, phone } = await setUp();
    const strict = new WebPush(core.site.url, core.store, core.jobs, networkPolicy(false));
    const good = { ...phone.subscription, endpoint: "https://push.example/1" };
    const withKeys = (keys) => ({ ...good, keys: { ...good.keys, ...keys } });
    strict.subscribe(phone.grantId, good);
    for (const [subscription, reason] of [
      [null, "needs an endpoint"],
      [{ endpoint: good.endpoint }, "needs an endpoint"],
      ...["http://push.example/", "https://a:b@push.example/", "push", good.endpoint + "1".repeat(5000)].map(
        (endpoint) => [{ ...good, endpoint }, "no plain https address"],
      ),
      [{ ...good, endpoint: "https://127.0.0.1/" }, "not a public address"],
      [withKeys({ auth: "c2hvcnQ" }), "keys.auth to be 16 bytes"],
      [withKeys({ auth: `${good.keys.auth}!` }), "keys.auth to be 16 bytes"],
      [withKeys({ p256dh: good.keys.auth }), "keys.p256dh to be 65 bytes"],
      [withKeys({ p256dh: Buffer.alloc(65, 4).toString("base64url") }), "on the curve P-256"],
    ])
      expect(() => strict.subscribe(phone.grantId, subscription)).toThrow(reason);
    const token = hashOf(core.access.issue({ kind: "token", name: "app", scopes: [] }));
    for (const id of [token, "unknown"]) expect(() => strict.subscribe(id, good)).toThrow("signed in");
    expect(strict.endpointOf(phone.grantId)).toBe(good.endpoint);
  });
});

it.skipIf(!HAS_CADDY)(
  "a private message from another server is pushed after a kill, and is in no log",
  async () => {
    const [site, endpoint] = [await startFederatedSite(), await startPushEndpoint()];
    const phone = await withCore(site, (core) => subscribe(core, endpoint));
    const bob = (await startPeer(site)).person("bob");
    phone.answer = () => 503;
    await bob.post("<p>The key is under the <b>mat</b>.</p>", { to: [site.actor.id] });
    await until(() =>
      site.service.ended.seen.stdout.includes(`push for browser ${phone.grantId.slice(0, 8)}`),
    );
    const { output } = await site.stop("SIGKILL");
    for (const secret of ["under the", new URL(phone.subscription.endpoint).pathname])
      expect(output).not.toContain(secret);
    phone.answer = () => 201;
    await site.start();
    expect(await phone.gets()).toMatchObject({
      kind: "message",
      from: bob.handle,
      text: "The key is under the mat.",
    });
  },
);
