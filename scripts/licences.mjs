import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const PACKAGE_DIRECTORY = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

function noticeOf(directory) {
  const read = (name) => readFileSync(join(directory, name), "utf8").trim();
  const { name, version, license = "see below" } = JSON.parse(read("package.json"));
  const texts = readdirSync(directory, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(?:licen[cs]e|notice|copying)/i.test(entry.name))
    .map((entry) => read(entry.name));
  return [`${name} ${version} (${license})`, ...texts].join("\n\n");
}

/** The licences of the packages that these bundled files come from. They ask to travel with the code. */
export function licencesOf(paths) {
  const directories = new Set([...paths].flatMap((path) => PACKAGE_DIRECTORY.exec(path) ?? []));
  const notices = new Set([...directories].map(noticeOf));
  return `${[...notices].sort().join(`\n\n${"-".repeat(80)}\n\n`)}\n`;
}
