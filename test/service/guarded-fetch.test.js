import { describe, expect, it } from "vitest";
import { guardedFetch, networkPolicy } from "../../src/network/guarded-fetch";
import { isPublicAddress } from "../../src/network/public-address";
import { startHttp } from "../support/servers.js";

it("knows a public address, without connecting to any", () => {
  const special =
    "0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.1 169.254.1.1 172.31.0.1 192.168.0.1 224.0.0.1 255.255.255.255 " +
    ":: ::1 ::ffff:127.0.0.1 64:ff9b::a00:1 2002:7f00:1:: fc00::1 fe80::1 ff02::1";
  expect(special.split(" ").filter(isPublicAddress)).toEqual([]);
  expect(["11.0.0.1", "172.32.0.1", "2a00::1"].every(isPublicAddress)).toBe(true);
});

// 127.0.0.1 stands for a public address and 127.0.0.2 for a private one, so every request stays on loopback.
describe("a guarded request", () => {
  const policyWith = (changes) => ({
    ...networkPolicy(false),
    allows: (address) => address === "127.0.0.1",
    resolve: async (host) => [host === "inner.test" ? "127.0.0.2" : "127.0.0.1"],
    ...changes,
  });
  const portOf = async (handler) => new URL(await startHttp(handler)).port;

  it("is refused for loopback by default, however that is spelled", async () => {
    let requests = 0;
    const port = await portOf((_, response) => response.end(String(++requests)));
    for (const host of ["127.0.0.1", "localhost", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"])
      await expect(guardedFetch(networkPolicy(false), `http://${host}:${port}/`)).rejects.toThrow(
        "not a public",
      );
    expect((await guardedFetch(networkPolicy(true), `http://127.0.0.1:${port}/`)).body.toString()).toBe("1");
  });

  it("asks nobody for a name that is kept for examples", async () => {
    const asked = [];
    const policy = policyWith({ resolve: async (host) => (asked.push(host), []) });
    await expect(guardedFetch(policy, "https://link.example/")).rejects.toThrow("no host can have");
    expect(asked).toEqual([]);
  });

  it("is checked again after each redirect", async () => {
    const port = await portOf(({ url }, response) =>
      url === "/end" ? response.end("End") : response.writeHead(302, { Location: url.slice(1) || "/" }).end(),
    );
    const fetchVia = (target) => guardedFetch(policyWith(), `http://outer.test:${port}/${target}`);
    expect((await fetchVia(`http://other.test:${port}/end`)).url).toBe(`http://other.test:${port}/end`);
    await expect(fetchVia(`http://inner.test:${port}/end`)).rejects.toThrow("not a public address");
    await expect(fetchVia("data:,text")).rejects.toThrow("no plain web address");
    await expect(fetchVia("")).rejects.toThrow("redirects more than 5 times");
  });

  it("keeps its headers from another origin, and from the first once it has been away", async () => {
    const seen = [];
    const port = await portOf(({ url, headers }, response) => {
      seen.push([headers.host.split(":")[0], headers.accept, headers.authorization, headers.cookie]);
      const next = { "/1": "/2", "/2": `//other.test:${port}/3`, "/3": `//first.test:${port}/4` }[url];
      response.writeHead(next ? 302 : 200, next && { Location: next }).end();
    });
    const headers = { Accept: "text/html", Authorization: "Bearer secret", Cookie: "a=b" };
    await guardedFetch(policyWith(), `http://first.test:${port}/1`, { headers });
    expect(seen).toEqual([
      ["first.test", "text/html", "Bearer secret", "a=b"],
      ["first.test", "text/html", "Bearer secret", "a=b"],
      ["other.test", "text/html", undefined, undefined],
      ["first.test", "text/html", undefined, undefined],
    ]);
  });

  it("connects to the answer that it checked, and refuses a mixed one", async () => {
    const port = await portOf(({ socket }, response) => response.end(socket.localAddress));
    const answers = [["127.0.0.1"], ["127.0.0.2"], ["127.0.0.1", "127.0.0.2"]];
    const ask = () =>
      guardedFetch(policyWith({ resolve: async () => answers.shift() }), `http://a.test:${port}/`);
    expect([(await ask()).body.toString(), answers.length]).toEqual(["127.0.0.1", 2]);
    while (answers.length > 0) await expect(ask()).rejects.toThrow("not a public address");
  });

  it("ends at its limits of size and time", async () => {
    const port = await portOf(({ url }, response) =>
      response.write(url === "/large" ? "a".repeat(2000) : "a"),
    );
    const ask = (path, limits) => guardedFetch(policyWith(limits), `http://a.test:${port}${path}`);
    await expect(ask("/large", { bytes: 1000 })).rejects.toThrow("over 1000 bytes");
    await expect(ask("/slow", { milliseconds: 100 })).rejects.toThrow(/abort/);
    await expect(ask("/", { milliseconds: 100, resolve: () => new Promise(() => {}) })).rejects.toThrow(
      /abort/,
    );
  });
});
