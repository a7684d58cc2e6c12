import { renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { fileOf } from "../support/archives.js";
import { createAuthor, script } from "../support/author.js";
import { coldCli, git } from "../support/sandbox.js";

/** The environment in which `action` runs just before each git command that matches `pattern`. */
function interposing(pattern, action) {
  const shim = script(
    `PATH='${process.env.PATH}'\ncase "$*" in *${pattern}*) ${action} ;; esac\nexec git "$@"`,
  );
  renameSync(shim, join(dirname(shim), "git"));
  return { PATH: `${dirname(shim)}:${process.env.PATH}` };
}

it.each([
  ["the command alone", "kill -INT $PPID", "Publish"],
  ["git too", "kill -INT $PPID $$", "Draft"],
])("leaves nothing staged when Ctrl-C reaches %s as the branch moves", async (_, action, lastVerb) => {
  const author = createAuthor();
  author.ok(["post", "--draft", "--no-push", "Not yet."]);
  const { signal } = await coldCli(author.work, ["publish", "last"], {
    env: interposing("update-ref", action),
  });
  expect([
    signal,
    git(author.work, "status", "--porcelain"),
    git(author.work, "log", "-1", "--format=%s"),
  ]).toEqual(["SIGINT", "", `${lastVerb} "Not yet."`]);
});

it("stages nothing of an import that another commit overtakes", () => {
  const author = createAuthor();
  const env = interposing("fast-import", "git commit --quiet --allow-empty --message Meanwhile >&2");
  const { stderr } = author.command(["import", fileOf("2020-01-05T10:00:00Z\tLong ago.")], { env });
  expect([stderr, git(author.work, "status", "--porcelain")]).toEqual([
    expect.stringContaining("Run this again"),
    "",
  ]);
});
