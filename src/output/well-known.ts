import { skipped, type Problem } from "../model/problem";
import { WELL_KNOWN } from "../model/routes";
import type { TreeEntry } from "../model/tree";
import type { PublicDirectory } from "./public-directory";

/** Holds an empty marker for each file that we put in `.well-known`. The cache would not do, as it can be deleted. */
const MARKS = ".status-git-marks";

/**
 * Returns the static files that may be published. Other programs write to `.well-known` too, so there only files with a
 * marker are replaced or removed.
 */
export function shareWellKnown(
  directory: PublicDirectory,
  staticFiles: ReadonlyMap<string, TreeEntry>,
  problems: Problem[],
): Map<string, TreeEntry> {
  const marked = new Set(
    directory.occupantsOf(`${MARKS}/${WELL_KNOWN}`).map((mark) => mark.slice(MARKS.length + 1)),
  );
  const allowed = new Map(staticFiles);
  for (const [path, entry] of staticFiles) {
    if (!path.startsWith(`${WELL_KNOWN}/`)) continue;
    const foreign = directory.occupantsOf(path).find((it) => !marked.has(it));
    if (foreign === undefined) {
      directory.write({ path: `${MARKS}/${path}`, content: "" });
    } else {
      allowed.delete(path);
      const cause = `it would replace /${foreign}, which something else put on the server.`;
      problems.push(skipped(entry.path, `${cause} Remove one of them.`));
    }
  }
  directory.removeUnlessWritten(MARKS);
  for (const path of marked) if (path.startsWith(`${WELL_KNOWN}/`)) directory.removeUnlessWritten(path);
  return allowed;
}
