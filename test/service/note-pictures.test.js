import { expect, it } from "vitest";
import { toArticle } from "../../src/render/text/markup";
import { Notes } from "../../src/service/channels/activitypub/notes";

function picture(size) {
  const [width, height] = size.split("x").map(Number);
  return { "@type": "Image", url: `https://status.example/${size}.jpg`, width, height };
}

it.each([
  ["790x36000", ["360x16383"], "790x36000"],
  ["1080x40000", ["442x16383"], "442x16383"],
  ["1080x40000", ["720x26667", "1080x40000"], "720x26667"],
])("sends a picture of %s with the versions %j as %s, which Mastodon takes", async (size, versions, sent) => {
  const notes = new Notes(
    { note: () => "https://status.example/note" },
    { account: () => undefined },
    new Map(),
  );
  const { attachment } = await notes.note({
    "@id": "https://status.example/statuses/2026-03/a",
    created: "2026-03-01T00:00:00Z",
    content: toArticle("", "en"),
    attachment: [{ ...picture(size), preview: versions.map(picture) }],
  });
  expect(attachment.map(({ width, height }) => `${width}x${height}`)).toEqual([sent]);
});
