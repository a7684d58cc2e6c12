import { expect, it } from "vitest";
import { toUri } from "../../src/model/links";
import { createAuthor } from "../support/author.js";
import { textsOf } from "../support/sources.js";

it.each([
  ["https://fähre.example/spät?ü#ö", "https://xn--fhre-loa.example/sp%C3%A4t?%C3%BC#%C3%B6"],
  ["http://[::1]/a[1]%20b", "http://[::1]/a%5B1%5D%20b"],
  ["tag:a.example,2026:spät", "tag:a.example,2026:sp%C3%A4t"],
  ["HTTPS://A.example", "HTTPS://A.example"],
])("gives %s the ASCII form %s", (iri, uri) => expect(toUri(iri)).toBe(uri));

it("writes every address of a feed in ASCII, and keeps the identifier that a reply names", () => {
  const site = createAuthor();
  site.push({ "site.json": JSON.stringify({ author: { name: "Ann", url: "https://fähre.example/änn" } }) });
  site.ok(["post", "--topic", "Fähre", "--reply-to", "https://fähre.example/spät", "Yes"]);
  const atom = site.read("all.atom");
  expect(atom).toContain('ref="https://fähre.example/spät" href="https://xn--fhre-loa.example/sp%C3%A4t"');
  expect(textsOf(site, "all.atom", "uri")).toContain("https://xn--fhre-loa.example/%C3%A4nn");
  for (const path of ["all.atom", "all.rss", "all.json"])
    expect(site.read(path)).not.toMatch(/(?:(?:href|url)=\\?"|url": "|<link>|<uri>)[^"<]*[^ -~\n]/);
});

it("gives a host the same ASCII form however often it is asked", () => {
  const forms = new Set(Array.from({ length: 50_000 }, () => toUri("https://fähre.example/")));
  expect([...forms]).toEqual(["https://xn--fhre-loa.example/"]);
});
