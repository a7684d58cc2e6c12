import { resolve } from "node:path";
import { ONE_TIME_MINUTES } from "../src/service/core/access";
import { print, printFailure } from "../src/terminal/print";
import { startDemo } from "./start";

// The handlers stay, or a second signal would cut the clean-up short.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit());

try {
  print("Setting up a site, and a town that does not exist...");
  const { url, work, stranger, pairingLink } = await startDemo({ port: process.env.PORT });
  const statusGit = `node ${resolve("dist/cli.js")}`;
  print(`
The demo site is at ${url}/ until you press Ctrl-C, which also deletes it.

To read and write as its owner, open this link. It works once, within ${ONE_TIME_MINUTES} minutes:
  ${await pairingLink()}
The neighbours are invented, and run on this machine. Like, reply, or follow ${stranger}, and they answer.

Or, from another terminal:
  cd ${work}
  ${statusGit} post "Hello, world."
  ${statusGit} timeline
  ${statusGit} pair    # prints a new link`);
} catch (error) {
  printFailure(error);
  process.exit(1);
}
