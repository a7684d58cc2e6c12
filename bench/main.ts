import { availableParallelism, cpus } from "node:os";
import { print, printError } from "../src/terminal/print";
import { againstHugo, scaling } from "./builds";
import { commands } from "./commands";
import { extremes } from "./extremes";
import { followers } from "./followers";
import { imports } from "./imports";
import { run } from "./measure";
import { micropub } from "./micropub";
import { million } from "./million";
import { popular } from "./popular";
import { pushes } from "./pushes";
import { search } from "./search";
import { siteSearch } from "./site-search";
import { sources } from "./sources";
import { timeline } from "./timeline";

// Pushes add to the corpus, so they come after the parts that need it as it was made.
const PARTS = {
  hugo: againstHugo,
  scaling,
  commands,
  micropub,
  search,
  "site-search": siteSearch,
  followers,
  popular,
  timeline,
  pushes,
  sources,
  extremes,
  imports,
  million,
};

const wanted = process.argv.slice(2);
if (wanted.some((name) => !Object.hasOwn(PARTS, name))) {
  printError(`error: ONLY takes some of: ${Object.keys(PARTS).join(" ")}`);
  process.exit(1);
}
print(
  `${availableParallelism()} × ${cpus()[0]?.model}, Node ${process.version}, ${run("git", ["--version"]).output.trim()}`,
);
for (const [name, measure] of Object.entries(PARTS)) {
  if (wanted.length > 0 ? !wanted.includes(name) : measure === million) continue;
  print("");
  await measure();
}
