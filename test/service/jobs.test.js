import { expect, it, onTestFinished } from "vitest";
import { HttpStatusError } from "../../src/network/guarded-fetch";
import { JobRunner } from "../../src/service/jobs/job-runner";
import { until } from "../support/service.js";
import { newStore } from "../support/store.js";

function startRunner(store, run, lifetime = 60_000) {
  const jobs = new JobRunner(store.jobs);
  jobs.register("test", { lifetime, run });
  jobs.start();
  onTestFinished(() => jobs.stop());
  return jobs;
}

const job = (subject, body, targets = ["a"], supersedes) => ({
  kind: "test",
  subject,
  body,
  targets,
  supersedes,
});

it("keeps one subject in order for a target, and lets other subjects and targets pass a failure", async () => {
  const [store, done] = [newStore(), []];
  const jobs = startRunner(store, async ({ body, target }) => {
    if (body === "create" && target === "a") throw new Error("down");
    done.push(`${body} ${target}`);
  });
  for (const it of [job("1", "create", ["a", "b"]), job("1", "update", ["a", "b"]), job("2", "other")])
    jobs.add(it);
  await until(() => done.length === 3);
  await jobs.stop();
  expect(done.splice(0).sort()).toEqual(["create b", "other a", "update b"]);
  const restarted = startRunner(store, async ({ body }) => done.push(body));
  await until(() => restarted.countWaiting() === 0);
  expect(done).toEqual(["create", "update"]);
});

it("does nothing of a transaction that failed, nor of a job that was superseded", async () => {
  const [store, done] = [newStore(), []];
  const jobs = startRunner(store, async ({ body }) => done.push(body));
  const failing = () => {
    jobs.add(job("1", "rolled back"));
    throw new Error("no");
  };
  expect(() => store.transaction(failing)).toThrow("no");
  jobs.add(job("2", "create"));
  jobs.add(job("2", "delete", ["a"], true));
  await until(() => jobs.countWaiting() === 0);
  expect(done).toEqual(["delete"]);
});

it.each([
  ["a refusal", new HttpStatusError(403), 60_000],
  ["any failure after its lifetime", new Error("down"), -1],
])("gives a delivery up after %s", async (_, failure, lifetime) => {
  let tries = 0;
  const jobs = startRunner(newStore(), () => (tries++, Promise.reject(failure)), lifetime);
  jobs.add(job("1", ""));
  await until(() => jobs.countWaiting() === 0);
  expect(tries).toBe(1);
});
