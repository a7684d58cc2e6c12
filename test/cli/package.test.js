import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { startMachine } from "../support/machine.js";
import { findProgram } from "../support/programs.js";
import { git, HUGE_PAGES, ROOT, run, scratch, start, writeFiles } from "../support/sandbox.js";
import { startPreview } from "../support/servers.js";
import { answerOf } from "../support/service.js";

const INSTALLING = 600_000;
let source, tarball;

/** npm itself may need the certificates that the other tests go without. */
function npm(cwd, ...args) {
  const env = {
    ...HUGE_PAGES,
    NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
    npm_config_prefer_offline: "true",
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };
  const { status, output } = run("npm", args, { cwd, env });
  if (status !== 0) throw new Error(output);
  return output;
}

// A copy of the working tree, so that building it disturbs no other test.
beforeAll(() => {
  source = scratch();
  for (const path of git(ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) {
    if (path && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(source, path));
  }
  git(source, "init", "--quiet");
  git(source, "add", "--all");
  git(source, "commit", "--quiet", "--message", "Copy");
});

function packed() {
  if (tarball) return tarball;
  const directory = scratch();
  // The test of the git URL shows that a clone fetches its own build tools.
  run("cp", ["-a", join(ROOT, "node_modules"), source]);
  npm(source, "pack", "--pack-destination", directory);
  return (tarball = join(directory, readdirSync(directory)[0]));
}

/** Uses every command, and so every library that is loaded late. Returns the site's address. */
async function expectWorking(bin) {
  const root = scratch();
  const origin = await startPreview(join(root, "public"));
  const ok = async (cwd, ...args) => {
    const { status, output } = await start(bin, args, { cwd: join(root, cwd) });
    expect(status, output).toBe(0);
    return output;
  };
  await ok("", "install", "site.git", "--public-directory", "public", "--public-url", origin);
  await ok("", "init", "work", "--remote", "site.git");
  await ok("work", "post", "Hello.");
  await ok("work", "edit", "last", "Installed.");
  await ok("work", "check");
  await ok("work", "export", "timestreams", "../out");
  expect(await ok("", "read", origin)).toContain("Installed.");
  await ok("work", "delete", "last", "--no-push");
  run("tar", ["-czf", "out.tar.gz", "out"], { cwd: root });
  expect(await ok("work", "import", "../out.tar.gz")).toContain("imported 1 status");
  const photo = join(ROOT, "test/fixtures/media/named-p3.heic");
  expect(await ok("work", "post", "--attach", photo, "--date", "2020-01-01")).not.toContain("warning");
  expect(git(join(root, "work"), "ls-files")).toContain("x_status_git_small_1");
  return origin;
}

it("works when installed globally from a git URL", { timeout: INSTALLING }, async () => {
  const prefix = scratch();
  npm(prefix, "install", "--global", "--prefix", prefix, `git+file://${source}`);
  await expectWorking(join(prefix, "bin/status-git"));
});

it("works when installed from npm pack, also as a typed library", { timeout: INSTALLING }, async () => {
  const project = scratch();
  expect(run("tar", ["-tzf", packed()]).stdout).not.toMatch(/node_modules\/(?:sharp|@img)/);
  writeFiles(project, { "package.json": "{}" });
  npm(project, "install", packed());
  const origin = await expectWorking(join(project, "node_modules/.bin/status-git"));

  writeFiles(project, {
    "use.mts": `import { readStatuses, type PublishedStatus, type Status } from "status-git";
      const statuses: PublishedStatus[] = await readStatuses("${origin}");
      const text: Status["text"] | undefined = statuses[0]?.text;
      console.log(text);`,
  });
  const tsc = [
    join(ROOT, "node_modules/typescript/bin/tsc"),
    "--strict",
    "--skipDefaultLibCheck",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "use.mts",
  ];
  expect(run(process.execPath, tsc, { cwd: project }).output).toBe("");
  expect((await start(process.execPath, ["use.mjs"], { cwd: project })).output).toBe("Installed.\n");
  expect(readFileSync(join(project, "node_modules/status-git/dist/LICENSES.txt"), "utf8")).toMatch(
    /^zod \S+ \(MIT\)\n\nMIT License\n\nCopyright/m,
  );
  const hook = readFileSync(join(project, "node_modules/status-git/dist/hook.js"), "utf8");
  const required = hook.match(/(?<=require\(\\?["'])(?!node:)[a-z@][^"'\\]*(?=\\?["']\))/gi);
  // These two are packed into the hook's own file.
  expect(new Set(required)).toEqual(new Set(["parse5", "saxes"]));
});

it.skipIf(!findProgram("sshd") || !findProgram("caddy"))(
  "takes the README's three commands from a tarball to a site that can be followed",
  { timeout: INSTALLING },
  async () => {
    const [prefix, machine] = [scratch(), await startMachine({ overSsh: true })];
    expect(npm(prefix, "install", "--global", "--prefix", prefix, packed())).not.toMatch(/EBADENGINE/);
    const ok = async (cwd, ...args) => {
      const { status, stdout, output } = await start(join(prefix, "bin/status-git"), args, {
        cwd,
        env: machine.clientEnv,
      });
      expect(status, output).toBe(0);
      return stdout;
    };
    const output = await ok(machine.laptop, "setup", machine.server, ...machine.flags);
    const permalink = (await ok(machine.clone, "post", "Hello, world.")).trim();

    expect((await answerOf(permalink)).text).toContain("Hello, world.");
    const note = await answerOf(permalink, { headers: { Accept: "application/activity+json" } });
    expect(note.json).toMatchObject({ type: "Note", content: expect.stringContaining("Hello, world.") });
    expect((await answerOf(/^http\S+pair\?code=\S+$/m.exec(output)[0])).status).toBe(200);
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    const doctor = JSON.parse(await ok(machine.clone, "doctor", "--json"));
    expect([
      (await ok(prefix, "--version")).trim(),
      (await answerOf(`${machine.url}/.status-git/nodeinfo`)).json.software.version,
      doctor.version,
    ]).toEqual([version, version, version]);
    expect(doctor.findings).toContainEqual(expect.objectContaining({ subject: "account", level: "ok" }));
  },
);
