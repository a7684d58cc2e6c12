// Stands in for systemctl, below STATUS_GIT_SYSTEM_ROOT. It really runs a unit's ExecStart and ExecReload, with no sandbox.
const { spawn, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const { join } = require("node:path");

const root = process.env.STATUS_GIT_SYSTEM_ROOT;
const args = process.argv.slice(2);
const isUser = args.includes("--user");
const [verb, named = ""] = args.filter((it) => !it.startsWith("-"));
const name = named.endsWith(".service") ? named : `${named}.service`;
const unit = join(
  isUser ? join(process.env.HOME, ".config/systemd/user") : join(root, "etc/systemd/system"),
  name,
);
const state = (extension) => join(root, "run", `${isUser ? "user-" : ""}${name}.${extension}`);
const read = (path) => (fs.existsSync(path) ? fs.readFileSync(path, "utf8") : "");
const setting = (key) => new RegExp(`^${key}=(.*)$`, "m").exec(read(unit))?.[1] ?? "";

function wordsOf(line) {
  return [...line.matchAll(/"((?:\\.|[^"\\])*)"|\S+/g)].map(([bare, quoted = bare]) =>
    quoted.replace(/\\(.)|([%$])\2/g, "$1$2"),
  );
}

function isActive() {
  const pid = read(state("pid"));
  return pid !== "" && /\) [^Z]/.test(read(`/proc/${pid}/stat`));
}

function start() {
  if (isActive()) return;
  const [program, ...rest] = wordsOf(setting("ExecStart"));
  const variables = wordsOf(setting("Environment")).map((it) => it.split(/=(.*)/, 2));
  const log = fs.openSync(state("log"), "a");
  const env = { HOME: process.env.HOME, ...Object.fromEntries(variables) };
  const child = spawn(program, rest, { env, cwd: "/", detached: true, stdio: ["ignore", log, log] });
  fs.writeFileSync(state("pid"), String(child.pid));
  child.unref();
  // As for a unit that tells systemd when it is ready.
  while (setting("Type") === "notify" && isActive() && !read(state("log")).includes("serving initial"))
    pause();
}

function pause() {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
}

function stop() {
  if (isActive()) process.kill(Number(read(state("pid"))));
  while (isActive()) pause();
}

function reload() {
  const [program, ...rest] = wordsOf(setting("ExecReload"));
  process.exitCode = spawnSync(program, rest, { stdio: "inherit" }).status;
}

if (verb === "show") {
  console.log(`LoadState=${fs.existsSync(unit) ? "loaded" : "not-found"}\nUser=${setting("User")}`);
  console.log(`ActiveState=${isActive() ? "active" : "inactive"}`);
  console.log(`ExecStart={ path=${wordsOf(setting("ExecStart"))[0]} ; argv[]=${setting("ExecStart")} ; }`);
} else if (verb !== "daemon-reload") {
  if (!fs.existsSync(unit) && verb !== "stop") throw new Error(`Unit ${name} not found.`);
  const now = args.includes("--now");
  const actions = {
    enable: () => (fs.writeFileSync(state("enabled"), ""), now && start()),
    disable() {
      if (now) stop();
      fs.rmSync(state("enabled"), { force: true });
      if (fs.lstatSync(unit).isSymbolicLink()) fs.rmSync(unit);
    },
    restart: () => (stop(), start()),
    start,
    stop,
    reload,
  };
  actions[verb]();
}
