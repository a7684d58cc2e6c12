// Preloaded into the hook: at its FAIL_AT-th change to the disk it is killed, or with FAIL_WITH gets that error.
const fs = require("node:fs");

let left = Number(process.env.FAIL_AT);
for (const name of ["writeFileSync", "renameSync", "linkSync", "mkdirSync", "unlinkSync", "rmdirSync"]) {
  const real = fs[name];
  const { FAIL_WITH: code } = process.env;
  // A full disk still lets files be removed.
  if (code && /unlink|rmdir/.test(name)) continue;
  fs[name] = (...args) => {
    if (--left > 0) return real(...args);
    if (!code) process.kill(process.pid, "SIGKILL");
    throw Object.assign(new Error(`${code}: no space left on device, ${name} '${args[0]}'`), { code });
  };
}
