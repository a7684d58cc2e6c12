import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseDomain, parseServer } from "../../src/cli/setup-choices";
import { authorshipOf, marked } from "../../src/setup/marked-file";
import { planSetup } from "../../src/setup/plan";
import { withInput } from "../../src/setup/script";
import { unitFile } from "../../src/setup/unit";
import { caddyFile, imports, nginxFile } from "../../src/setup/web-server-files";
import { findProgram } from "../support/programs.js";
import { ROOT, run, scratch, writeFiles } from "../support/sandbox.js";
import { freePort } from "../support/servers.js";

const read = (name) => readFileSync(join(ROOT, name), "utf8");
const templates = { caddy: read("Caddyfile"), nginx: read("deploy/nginx.conf") };
const repository = `/home/ada/it's 100% $HOME "x" \\.git`;
const site = { repository, url: "https://status.example", publicDirectory: "/var/www/my site", port: 8700 };

it.skipIf(!findProgram("systemd-analyze")).each([false, true])(
  "writes a unit that systemd accepts without a word (the owner has commands: %s)",
  (runsCommands) => {
    const [directory, name] = [scratch(), "status-git-8700.service"];
    const program = `${repository}/hooks/status-git-service.cjs`;
    const values = { ...site, user: "ada", path: "/usr/bin", node: process.execPath, program, runsCommands };
    writeFiles(directory, { [name]: unitFile({ ...values, writable: [site.publicDirectory] }) });
    const analyze = (...args) => run(findProgram("systemd-analyze"), [...args, join(directory, name)]);
    const { status, output } = analyze("verify");
    // It also reports on the machine's own units.
    expect([status, output.split("\n").filter((line) => line.includes("status-git"))]).toEqual([0, []]);
    expect(analyze("security", "--offline=true", "--threshold=25").status === 0).toBe(!runsCommands);
  },
);

it.skipIf(!findProgram("caddy"))(
  "puts the real values into Caddy's file, where no variable can change them",
  () => {
    const directory = scratch();
    writeFiles(directory, { Caddyfile: caddyFile(templates.caddy, { ...site, url: `${site.url}/notes` }) });
    const env = { SITE_ADDRESS: "other.example", SERVICE_PORT: "1", HOME: directory };
    const { stdout } = run(findProgram("caddy"), ["adapt"], { cwd: directory, env });
    for (const value of ['"host":["status.example"]', '"/var/www/my site"', "127.0.0.1:8700", "^/notes/"])
      expect(stdout).toContain(value);
  },
);

it.skipIf(!findProgram("nginx"))("writes a configuration that nginx accepts", async () => {
  const [directory, port] = [scratch(), await freePort()];
  const text = nginxFile(templates.nginx, { ...site, url: `http://127.0.0.1:${port}`, port: 8765 });
  expect(text).toMatch(/root "\/var\/www\/my site";[^]*proxy_pass http:\/\/127.0.0.1:8765/);
  expect(text).not.toMatch(/#service|8700/);
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (it) => `${it}_temp_path ${directory};`,
  );
  const http = `access_log off; ${paths.join(" ")}\n${text.replace("listen ", "listen 127.0.0.1:")}`;
  writeFiles(directory, { conf: `pid ${directory}/pid; events {} http { ${http} }` });
  expect(run(findProgram("nginx"), ["-t", "-e", "stderr", "-c", join(directory, "conf")])).toMatchObject({
    status: 0,
  });
});

it("knows its own file from an edited one, and from another site's", () => {
  fc.assert(
    fc.property(fc.string(), fc.string(), fc.string({ minLength: 1 }), (path, content, more) => {
      const text = marked(path, content);
      const seen = [text, text + more, content, marked(path + more, content)].map((it) =>
        authorshipOf(it, path),
      );
      expect(seen).toEqual(["ours", "edited", "foreign", "foreign"]);
    }),
    { seed: 27 },
  );
});

it("finds an import by its name or by a pattern", () => {
  const takes = (text) => imports("/c/Caddyfile", text, "/c/site.caddyfile");
  expect(["import site.caddyfile", '  import "/c/*.caddyfile"', "import ./s?te*"].map(takes)).not.toContain(
    false,
  );
  expect(["# import site.caddyfile", "import sites/*", "import siteXcaddyfile"].map(takes)).not.toContain(
    true,
  );
});

it("passes any text through the shell as it is", () => {
  const text = "END_OF_INPUT\n$(false) `false` \\\nEND_OF_INPUT_\n";
  expect(run("sh", ["-c", withInput("cat", text)]).stdout).toBe(text);
});

it("reads a server and a domain as people write them", () => {
  const written = ["me@host", "host:", "me@[::1]", "me@host:a/b.git", "ssh://me@host:2222", "/a/b"];
  expect(written.map(parseServer).map(({ prefix, path }) => `${prefix} ${path}`)).toEqual([
    "me@host: status.git",
    "host: status.git",
    "me@[::1]: status.git",
    "me@host: a/b.git",
    "ssh://me@host:2222 status.git",
    " /a/b",
  ]);
  expect(parseServer("site.git").sshArguments).toBeUndefined();
  expect(() => parseServer("-oProxyCommand=x")).toThrow("names no repository");
  expect(["Status.Example/", "bücher.example/notes"].map((it) => parseDomain(it))).toEqual([
    "https://status.example",
    "https://xn--bcher-kva.example/notes",
  ]);
});

it("makes the public directory as root only if it holds nothing, and gives nginx's steps to the owner", () => {
  const survey = { ...site, user: "ada", group: "staff", root: "sudo", hasNginx: true };
  const plan = (isEmpty, more) =>
    planSetup({ ...survey, publicDirectory: { path: "/var/www/a", isEmpty }, ...more }, { templates });
  expect(plan(true).first).toMatchObject([
    { commands: ["sudo install -d -m 755 -o ada -g staff /var/www/a"] },
  ]);
  expect(plan(true, { root: "none" }).first[0].reasonLeft).toBe("it needs root");
  expect(plan(true).left[0].commands).toContain("sudo certbot --nginx -d status.example");
  expect(() => plan(false)).toThrow("holds files, and ada may not write there");
});
