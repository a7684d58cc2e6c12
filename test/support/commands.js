import { startCli } from "./warm.js";

/** Adds commands that leave this process free, so that a mock server in it can answer the service meanwhile. */
export function withCommands(site) {
  site.run = (args, options) => startCli(site.work, args, options);
  /** Runs a command that must succeed, and returns its trimmed standard output. */
  site.say = async (...args) => {
    const { status, stdout, stderr } = await site.run(args);
    if (status !== 0) throw new Error(stdout + stderr);
    return stdout.trim();
  };
  /** Asks the service itself, which is cheap enough to repeat. */
  site.listed = async (...words) => JSON.parse(await site.ask(...words, "--json"));
  site.handle = `@${site.actor.preferredUsername}@${new URL(site.url).host}`;
  return site;
}
