import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { createAuthor, script } from "../support/author.js";
import { git, readFiles, scratch, writeFiles } from "../support/sandbox.js";
import { status } from "../support/site.js";
import { cli } from "../support/warm.js";

/** A laptop, and a second machine that stands in for the phone. */
function twoMachines(files) {
  const laptop = createAuthor(undefined, files);
  const clone = laptop.cloneElsewhere();
  const phone = (args, options) => {
    const { status, stdout, output } = cli(clone, args, options);
    if (status !== 0) throw new Error(output);
    return stdout.trim();
  };
  return { laptop, phone };
}

const textsOf = (author) =>
  author
    .ok(["list", "--json"])
    .split("\n")
    .map((line) => JSON.parse(line).text);

function at(minutesFromNow) {
  const time = `@${Math.floor(Date.now() / 1000) + minutesFromNow * 60} +0000`;
  return { env: { GIT_AUTHOR_DATE: time, GIT_COMMITTER_DATE: time } };
}

const disconnect = ({ work }) => git(work, "remote", "set-url", "origin", join(scratch(), "gone.git"));

it("lists, edits, answers, publishes, exports and deletes what another machine wrote", () => {
  const { laptop, phone } = twoMachines();
  // Without a date, two machines that post within one second can tie.
  laptop.ok(["post", "--date", "2020-01-01", "Laptop."]);
  phone(["post", "One."]);
  expect(textsOf(laptop)).toEqual(["One.", "Laptop."]);
  const two = phone(["post", "Two."]);
  expect(laptop.ok(["edit", "last", "Two, mended."])).toBe(two);
  const three = phone(["post", "Three."]);
  expect(laptop.node(laptop.ok(["post", "--reply-to", "last", "Answer."])).inReplyTo).toBe(three);
  const four = phone(["post", "Four."]);
  expect(laptop.ok(["edit", "--no-push", four, "Four, mended."])).toBe(four);
  const draft = phone(["post", "--draft", "Five."]);
  expect(laptop.ok(["publish", "last"])).toContain(draft);
  phone(["post", "Six."]);
  expect(laptop.ok(["export", "timestreams", scratch()])).toContain("exported 8 statuses");
  phone(["post", "Seven."]);
  expect(laptop.command(["delete", "last"]).stderr).toContain('deleted "Seven."');
});

it("does not import again what another machine has imported", () => {
  const { laptop, phone } = twoMachines();
  const file = join(scratch(), "twtxt.txt");
  writeFiles("/", { [file]: "2020-01-01T00:00:00Z\tOld words.\n" });
  phone(["import", file]);
  phone(["post", "And push."]);
  laptop.ok(["import", file]);
  expect(git(laptop.work, "rev-parse", "HEAD")).toBe(git(laptop.bare, "rev-parse", "live"));
});

it("takes last to be what was written last, though an older unpushed post lands on top of it", () => {
  const { laptop, phone } = twoMachines();
  laptop.ok(["post", "--no-push", "On the train."], at(-20));
  phone(["post", "--date", "2001-01-01", "At the station."], at(-10));
  phone(["post", "At home."], at(-5));
  for (const text of ["At home.", "At the station.", "On the train."])
    expect(laptop.command(["delete", "last"]).stderr).toContain(`deleted "${text}"`);

  phone(["post", "Earlier."], at(-4));
  laptop.ok(["post", "--no-push", "Later."], at(-3));
  expect(laptop.command(["delete", "last"]).stderr).toContain('deleted "Later."');
});

it("takes last to be the post just made, though the other machine's clock is fast", () => {
  const { laptop, phone } = twoMachines();
  phone(["post", "Before."], at(30));
  laptop.ok(["post", "After."], at(0));
  expect(laptop.command(["delete", "last"]).stderr).toContain('deleted "After."');
});

it("leaves uncommitted work alone, in a sparse clone too, and unpushed commits if nothing is new", () => {
  const months = ["01", "02", "03"].map((month) => status(`m${month}`, `2020-${month}-01T00:00:00Z`));
  const { laptop, phone } = twoMachines(Object.assign({}, ...months));
  laptop.ok(["init", "--sparse"]);
  laptop.ok(["post", "--no-push", "Unpushed."], at(-5));
  writeFiles(laptop.work, { "site.json": '{"title": "Unsaved"}', "notes.txt": "Staged." });
  git(laptop.work, "add", "notes.txt");
  const state = () => [git(laptop.work, "status", "--porcelain"), git(laptop.work, "rev-parse", "HEAD")];
  const before = state();
  expect([laptop.command(["list"]).stderr, state()]).toEqual(["", before]);

  phone(["edit", "m01", "Mended."]);
  expect(textsOf(laptop)).toEqual(["Unpushed.", "Status m03.", "Status m02.", "Mended."]);
  expect([state()[0], existsSync(join(laptop.work, "2020/01"))]).toEqual([before[0], false]);
  expect(git(laptop.bare, "log", "--format=%s", "live")).not.toContain("Unpushed");
});

it("says that it has no connection, and will not guess at last for a deletion", () => {
  const laptop = createAuthor();
  const id = laptop.ok(["post", "Mine."]).split("/").at(-1);
  disconnect(laptop);
  for (const args of [["list"], ["edit", "--no-push", "last", "Mended."]])
    expect(laptop.command(args)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^warning: could not catch up with the server: .*gone\.git/),
    });
  for (const flags of [[], ["--no-push"]])
    expect(laptop.command(["delete", ...flags, "last"])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(`nothing was deleted.*"Mended.": status-git delete '?${id}`),
    });
  expect(laptop.command(["delete", "--no-push", id]).stderr).toContain('deleted "Mended."');
});

it("will not guess at last when uncommitted work is in the way of catching up", () => {
  const { laptop, phone } = twoMachines(status("a", "2020-01-01T00:00:00Z", { directory: "2020/01/01/a" }));
  laptop.ok(["post", "Mine."]);
  phone(["edit", "a", "Theirs."]);
  writeFiles(laptop.work, { "2020/01/01/a/text": "Unsaved." });
  expect(laptop.command(["delete", "last"]).stderr).toMatch(/could not catch up[^]*nothing was deleted/);
  expect(readFiles(join(laptop.work, "2020/01/01/a")).text).toBe("Unsaved.");
});

it("does not undo a purge that is yet to be pushed", () => {
  const laptop = createAuthor();
  laptop.ok(["post", "Regretted."]);
  git(laptop.work, "reset", "--hard", "HEAD~");
  expect(laptop.command(["list"])).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("taken out of this clone's history"),
  });
});

it("gives up on a connection that hangs, and makes none for completion or a plain post", () => {
  const laptop = createAuthor();
  const calls = join(scratch(), "calls");
  git(laptop.work, "remote", "set-url", "origin", "me@status.example:site.git");
  git(laptop.work, "config", "core.sshCommand", script(`echo called >>${calls}; exec sleep 600`));
  git(laptop.work, "config", "ssh.variant", "ssh");
  git(laptop.work, "config", "status.serverTimeout", "1");
  laptop.ok(["post", "--no-push", "Mine."]);
  expect(laptop.ok(["completion", "bash", "--complete", "--", "delete", ""])).toContain("Mine.");
  expect(existsSync(calls)).toBe(false);

  const { stdout, stderr } = laptop.command(["list"]);
  expect([stdout, stderr]).toEqual([
    expect.stringContaining("Mine."),
    expect.stringContaining("no answer for 1 second"),
  ]);
  expect(readFileSync(calls, "utf8")).toBe("called\n");
});

it("names the status that it takes for last without a connection, and publishes no draft on a guess", () => {
  const laptop = createAuthor();
  const id = laptop.ok(["post", "--draft", "Private."]);
  laptop.ok(["post", "Mine."]);
  disconnect(laptop);
  for (const args of [
    ["edit", "--no-push", "last", "--title", ""],
    ["post", "--no-push", "--reply-to", "last", "An answer."],
  ])
    expect(laptop.command(args).stderr).toContain('"last" is taken to be "Mine."');
  expect(laptop.command(["publish", "--no-push", "last"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(`nothing was published.*"Private.": status-git publish '?${id}`),
  });
  expect(laptop.command(["post", "Offline."]).stderr).toContain(
    "git pull --rebase --autostash origin live &&",
  );
});
