import { expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { CLI, git, run } from "../support/sandbox.js";

it.each([["post"], ["edit last -"], ["account restore /dev/stdin"]])(
  "%s stops reading an input that never ends",
  (words) => {
    const author = createAuthor();
    author.ok(["post", "--no-push", "Mine."]);
    const head = git(author.work, "rev-parse", "HEAD");
    const result = run("sh", ["-c", `yes | "$0" "$1" ${words}`, process.execPath, CLI], { cwd: author.work });
    expect(result).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/is over the limit of \d+ MiB/),
    });
    expect(git(author.work, "rev-parse", "HEAD")).toBe(head);
  },
);
