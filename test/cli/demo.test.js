import { readdirSync } from "node:fs";
import { expect, it } from "vitest";
import { ROOT, run, scratch } from "../support/sandbox.js";
import { startHttp } from "../support/servers.js";

it("says how to mend a PORT that is taken or no number, and cleans up", async () => {
  const { port } = new URL(await startHttp((_, response) => response.end()));
  for (const [PORT, cause] of [
    [port, `port ${port} is in use.`],
    ["http", "PORT must be a number up to 65535."],
  ]) {
    const env = { PORT, TMPDIR: scratch() };
    expect(run(process.execPath, ["scripts/run.mjs", "demo/main.ts"], { cwd: ROOT, env })).toMatchObject({
      status: 1,
      stderr: `error: ${cause} Run make demo PORT=NUMBER with a free port, or leave PORT unset to have one chosen.\n`,
    });
    expect(readdirSync(env.TMPDIR)).toEqual([]);
  }
});
