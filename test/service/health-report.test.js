import { expect, it } from "vitest";
import { HealthReport } from "../../src/service/core/health-report";
import { JobRunner } from "../../src/service/jobs/job-runner";
import { HOUR } from "../../src/service/shared/durations";
import { openCore } from "../support/core.js";
import { until } from "../support/service.js";

const levels = (findings) => Object.fromEntries(findings.map(({ subject, level }) => [subject, level]));

it("passes when it has just started, and notices a scheduler and a queue that have stopped", async () => {
  const { health, jobs } = await openCore();
  jobs.add({ kind: "test", subject: "one", body: "", targets: ["http://127.0.0.1:1/inbox"] });
  expect(levels(await health.check())).toEqual({ scheduler: "ok", queue: "ok" });
  expect(levels(await health.check(Date.now() + 7 * HOUR))).toEqual({ scheduler: "fault", queue: "fault" });
});

it("takes a few failing servers for their trouble, and the failure of all for its own", async () => {
  const { site, store } = await openCore();
  const jobs = new JobRunner(store.jobs);
  const health = new HealthReport(site, jobs, store, { warning: () => undefined });
  jobs.register("test", {
    lifetime: HOUR,
    run: async ({ body }) => void (body === "fails" && (await Promise.reject(new Error("no route")))),
  });
  const send = async (body, ...targets) => {
    jobs.add({ kind: "test", subject: targets.join(), body, targets });
    await until(() => jobs.queues().every(({ failure }) => failure));
    return health.check(Date.now() + 2 * HOUR);
  };
  const inbox = (port) => `http://127.0.0.1:${port}/inbox`;
  jobs.start();
  try {
    expect(await send("fails", inbox(1))).toContainEqual({
      subject: "deliveries",
      level: "advice",
      message: expect.stringContaining("1 delivery failing for up to 2 hours: 127.0.0.1:1 (no route)"),
    });
    expect(levels(await send("fails", inbox(2), inbox(3))).deliveries).toBe("fault");
    expect(levels(await send("works", inbox(4))).deliveries).toBe("advice");
    expect(levels(await send("fails", "notify")).notifications).toBe("fault");
  } finally {
    await jobs.stop();
  }
});
