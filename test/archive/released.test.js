import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { emptyRepository, importing } from "../support/archives.js";
import { git, ROOT, run, writeFiles } from "../support/sandbox.js";
import { cli } from "../support/warm.js";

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

it("names what release 1.0 should have left out, with commands that remove it", async () => {
  const work = earlierImport();
  const said = ["wordpress.xml", "blogger.xml"].map((it) => cli(work, ["import", join(SOURCES, it)]).output);
  expect(said[0]).toMatch(/took 2 statuses that would now be left out[^]*history/);
  expect(said.join("")).not.toMatch(/secret/i);
  const commands = said.map((output) => output.match(/(?<=^ +status-git )delete .*/gm));
  expect(commands).toEqual([
    [
      "delete 2023/01/04/10.00.00Z --no-push",
      "delete 2023/01/05/10.00.00Z --no-push",
      "delete 2023/01/04/10.00.00Z 2023/01/05/10.00.00Z --no-push",
    ],
    ["delete 2018/01/01/10.00.00Z --no-push"],
  ]);
  for (const found of commands) expect(cli(work, found.at(-1).split(" ")).status).toBe(0);
  expect(git(work, "ls-files", "*/text").split("\n")).toHaveLength(10);
  expect(run("git", ["grep", "-i", "secret"], { cwd: work }).stdout).toBe("");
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
