import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { emptyRepository, importing } from "../support/archives.js";
import { cli, git, ROOT, writeFiles } from "../support/sandbox.js";

const RELEASED = join(ROOT, "test/fixtures/released");
const SOURCES = join(RELEASED, "import-sources");

/** What release 1.0 made of the sources. */
function earlierImport() {
  const work = emptyRepository();
  writeFiles(work, JSON.parse(readFileSync(join(RELEASED, "import-result.json"), "utf8")));
  git(work, "add", "--all");
  git(work, "commit", "--quiet", "--message", "Import");
  return work;
}

it("adds nothing to what release 1.0 imported, however the text is read now", () => {
  const work = earlierImport();
  for (const source of readdirSync(SOURCES))
    expect(cli(work, ["import", join(SOURCES, source)]).stdout, source).toMatch(
      /^imported 0 statuses\nalready there: [1-9]/,
    );
  expect(git(work, "rev-list", "--count", "HEAD")).toBe("1");
});

it("imports the whole of an export by release 1.0", async () => {
  const { statuses, stdout } = await importing(join(RELEASED, "timestreams-export"));
  expect(statuses).toMatchObject([
    {
      id: "kites",
      title: "Café",
      created: "2026-03-01T11:00:00+01:00",
      attachments: [{ content: "one" }, { content: "two", description: "The red one" }, { content: "three" }],
    },
  ]);
  expect(stdout).toContain("left out: 0\n");
});
