import { beforeAll, expect, it } from "vitest";
import { createAuthor } from "../support/author.js";
import { CLI, run } from "../support/sandbox.js";
import { manyStatuses, PUBLIC_URL, status } from "../support/site.js";

let author;
const lines = (...args) => author.ok(["list", ...args]).split("\n");

beforeAll(() => {
  author = createAuthor();
  author.push({
    ...manyStatuses(300, "2025-01-20T00:00:00Z"),
    ...status("0123456789ab", "2026-03-01T09:30:00+01:00", {
      text: "A *Café*\n\n- by [the quay](https://q.example)",
      files: { x_status_git_markup: "markdown" },
    }),
    ...status("01234567ffff", "2026-03-02T00:00:00Z", {
      topic: "garden",
      text: "Beans\u202E.",
      files: { "2=t": "Up", x_status_git_summary: "Soil" },
    }),
    ...status("fedcba987654", "2026-03-03T00:00:00Z", {
      text: "",
      files: { "x_status_git_media_1.mp3": "x", "x_status_git_media_1.alt": "Gulls" },
    }),
  });
  author.ok(["post", "--date", "2000-01-01", "The oldest."]);
});

it("prints a line for each status, newest first, with an identifier that is just long enough", () => {
  expect(lines("--limit", "4")).toEqual([
    "fedcba9    2026-03-03 00:00  -       [Gulls]",
    "01234567f  2026-03-02 00:00  garden  Up: (Soil) Beans\uFFFD.",
    "012345678  2026-03-01 09:30  -       A Café by the quay",
    "n299       2025-01-20 00:00  -       Status n299.",
  ]);
  const times = lines().map((line) => line.split(/ {2,}/)[1]);
  expect([times.length, times]).toEqual([304, times.toSorted().reverse()]);
});

it.each([
  [["CAFE", "quay"], "012345678"],
  [['"cafe by"'], "012345678"],
  [["gulls"], "fedcba9"],
  [["--topic", "garden"], "01234567f"],
  [["n0."], "n0"],
])("finds %j", (args, id) => {
  expect(lines(...args).map((line) => line.split(" ")[0])).toEqual([id]);
});

it("matches no markup, and says so on standard error", () => {
  expect(author.command(["list", "q.example"])).toMatchObject({
    status: 0,
    stdout: "",
    stderr: "no statuses match.\n",
  });
});

it("prints JSON", () => {
  expect(lines("--json", "beans").map((line) => JSON.parse(line))).toMatchObject([
    {
      id: "01234567ffff",
      url: `${PUBLIC_URL}/topics/garden/01234567ffff`,
      topic: "garden",
      markup: "plain",
      text: "Beans\u202E.",
    },
  ]);
});

it("shows a screenful in a terminal", () => {
  const { stdout } = run("script", ["-qec", `'${process.execPath}' '${CLI}' list`, "/dev/null"], {
    cwd: author.work,
  });
  expect(stdout.trim().split("\r\n").slice(19)).toEqual([
    expect.stringContaining("n283"),
    expect.stringContaining("--limit"),
  ]);
});

it("takes a unique start of an identifier, and lists the candidates of one that is not", () => {
  expect(author.command(["delete", "0123"])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/several.*\n {2}01234567ffff {2}2026-03-02 {2}"Up"\n {2}0123456789ab /),
  });
  expect(author.command(["delete", "n"]).stderr).toContain("and 290 older");
  expect(author.command(["delete", ""]).stderr).toContain("no status here");
  for (const reference of ["01234567f", "n1"])
    expect(author.command(["edit", reference, "--reply-to", ""]).stderr).toBe("nothing was changed.\n");
});
