import { describe, expect, test } from "vitest";
import { formatCsv, formatOpml, parseFollowList } from "../../src/foreign/follow-lists";

describe("lists of whom to follow", () => {
  test("Mastodon's CSV is read with a BOM, CRLF and quotes, and a bad row is named", () => {
    const rows = [
      "\uFEFFAccount address,Show boosts",
      'ann@a.example,true,false,"en, de"',
      '"bo@b.example",true',
    ];
    expect(parseFollowList([...rows, "nobody,true", "ann@a.example", ""].join("\r\n"))).toEqual({
      addresses: ["@ann@a.example", "@bo@b.example"],
      skipped: ['line 4: "nobody" is no handle or address.'],
    });
  });

  test("a plain list may have comments, bare hosts and addresses with commas", () => {
    const list = "# friends\n@ann@a.example\n\nblog.example/feed\nhttps://c.example/?tags=a,b\n";
    expect(parseFollowList(list).addresses).toEqual([
      "@ann@a.example",
      "blog.example/feed",
      "https://c.example/?tags=a,b",
    ]);
  });

  test("OPML is read through its folders, despite a bare ampersand", () => {
    const opml = `<?xml version="1.0"?><opml><body><outline text="Art & life">
      <outline text="A" xmlUrl="https://a.example/?feed=rss&x=1"/><outline text="B" xmlurl="https://b.example/"></outline>
      <outline text="Note"/></outline></body></opml>`;
    expect(parseFollowList(opml)).toEqual({
      addresses: ["https://a.example/?feed=rss&x=1", "https://b.example/"],
      skipped: ['outline "Note": it has no address.'],
    });
  });

  test.each([
    ["Dear diary, it rained.", /no list of accounts or feeds/],
    ["<html>\nblog.example\n</html>", /no list of accounts or feeds/],
    ["<opml><body></opml>", /OPML cannot be read/],
  ])("%j is refused", (text, message) => expect(() => parseFollowList(text)).toThrow(message));

  test("what is written can be read again", () => {
    const csv = formatCsv(["@ann@a.example"]);
    expect(csv).toBe(
      "Account address,Show boosts,Notify on new posts,Languages\nann@a.example,true,false,\n",
    );
    expect(parseFollowList(formatCsv([]))).toEqual({ addresses: [], skipped: [] });
    const feed = {
      name: '<"A" & \0B>',
      feedUrl: "https://a.example/?a=1&b=2",
      pageUrl: "https://a.example/",
    };
    expect(parseFollowList(formatOpml("Mine & yours", [feed]))).toEqual({
      addresses: [feed.feedUrl],
      skipped: [],
    });
  });
});

test.each([
  'Languages,Show boosts,Account address\n"en, de",true,bea@n.example\n,,\n',
  "sep=;\r\nShow boosts;Account address\r\n;bea@n.example\r\n;\r\n",
  "Languages\tAccount address\n\tbea@n.example\n",
])("reads a list that a spreadsheet has saved again (%#)", (text) => {
  expect(parseFollowList(text)).toEqual({ addresses: ["@bea@n.example"], skipped: [] });
});
