import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { emptyRepository, folderOf, statusesOf } from "../support/archives.js";
import { quarters } from "../support/photos.js";
import { git, ROOT } from "../support/sandbox.js";
import { cli } from "../support/warm.js";

const NAMES = ["a.heic", "b.jpg"].map((name) => `media_attachments/files/${name}`);
const NOTE = {
  id: "https://social.example/statuses/1",
  type: "Note",
  published: "2023-01-01T00:00:00Z",
  to: ["https://www.w3.org/ns/activitystreams#Public"],
  content: "<p>Two pictures.</p>",
  attachment: NAMES.map((url) => ({ type: "Document", url })),
};

it("imports pictures with versions, which follow a picture that late media renumbers", async () => {
  const work = emptyRepository();
  const files = {
    "outbox.json": JSON.stringify({ orderedItems: [{ type: "Create", to: NOTE.to, object: NOTE }] }),
    [NAMES[1]]: await quarters(1400, 700).jpeg().toBuffer(),
  };
  const versions = () => git(work, "ls-files").match(/(?<=_small_)\d\.\w+/g);
  cli(work, ["import", folderOf(files)]);
  expect(versions()).toEqual(["1.1200x600", "1.720x360"]);

  const whole = folderOf({
    ...files,
    [NAMES[0]]: readFileSync(join(ROOT, "test/fixtures/media/named-p3.heic")),
  });
  expect(cli(work, ["import", whole]).status).toBe(0);
  expect(versions()).toEqual(["1.1200x900", "1.720x540", "2.1200x600", "2.720x360"]);
  expect((await statusesOf(work))[0].attachments.map(({ extension }) => extension)).toEqual(["jpg", "jpg"]);
  expect(git(work, "status", "--porcelain")).toBe("");

  cli(work, ["import", whole]);
  expect(git(work, "rev-list", "--count", "HEAD")).toBe("2");
});
