import { availableParallelism, cpus } from "node:os";
import { print, printError } from "../src/terminal/print";
import { againstHugo, scaling } from "./builds";
import { extremes } from "./extremes";
import { imports } from "./imports";
import { run } from "./measure";
import { pushes } from "./pushes";

// Pushes add to the corpus, so they come after the builds.
const PARTS = { hugo: againstHugo, scaling, pushes, extremes, imports };

const wanted = process.argv.slice(2);
if (wanted.some((name) => !Object.hasOwn(PARTS, name))) {
  printError(`error: ONLY takes some of: ${Object.keys(PARTS).join(" ")}`);
  process.exit(1);
}
print(
  `${availableParallelism()} × ${cpus()[0]?.model}, Node ${process.version}, ${run("git", ["--version"]).output.trim()}`,
);
for (const [name, measure] of Object.entries(PARTS)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  print("");
  measure();
}
