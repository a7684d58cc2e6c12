// The fixture folders-1 was written by the last release that had no database, which was killed while it announced
// a status. Its addresses and keys are placeholders.
import { createHash, generateKeyPairSync } from "node:crypto";
import { join } from "node:path";
import { git, readFiles, ROOT, scratch, writeFiles } from "./sandbox.js";

const STORED = readFiles(join(ROOT, "test/fixtures/released/folders-1"), "latin1");

export const RELEASED_TOKEN = STORED["token.txt"].trim();

export function newPrivateKey() {
  return generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({
    format: "pem",
    type: "pkcs8",
  });
}

/** The files of its `branch`, `approved` responses and `state`, with each key of `values` replaced by its value. */
export function releasedFolders(values = {}) {
  const filled = (text) => Object.entries(values).reduce((it, [from, to]) => it.replaceAll(from, to), text);
  // A response's file is named by a hash of its address.
  const keys = Object.entries(JSON.parse(filled(STORED["response-keys.json"]))).map(([stored, parts]) => [
    stored,
    createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32),
  ]);
  const renamed = (path) =>
    keys.reduce(
      (it, [from, to]) =>
        it.replace(`${from.slice(0, 2)}/${from}`, `${to.slice(0, 2)}/${to}`).replace(from, to),
      path,
    );
  const filesIn = (folder) =>
    Object.fromEntries(
      Object.entries(STORED)
        .filter(([path]) => path.startsWith(`${folder}/`))
        .map(([path, text]) => [renamed(path.slice(folder.length + 1)), Buffer.from(filled(text), "latin1")]),
    );
  return { branch: filesIn("branch"), approved: filesIn("approved"), state: filesIn("state") };
}

/** Replaces the service's folder and the approved responses of the repository `bare`. */
export function installFolders(bare, { state, approved }) {
  writeFiles(bare, { "status-git-service": null });
  writeFiles(join(bare, "status-git-service"), state);
  const work = scratch();
  writeFiles(work, approved);
  for (const args of [
    ["init", "--quiet"],
    ["add", "."],
    ["commit", "--quiet", "--message", "Approved"],
  ])
    git(work, ...args);
  git(bare, "fetch", "--quiet", "--force", work, "HEAD:refs/status-git/responses");
}
