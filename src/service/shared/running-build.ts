import { readFileSync } from "node:fs";
import { buildIdOf } from "../../files/build-id";

let build: string | undefined;

/** The build id of the service's one file, as that was at the first call. */
export function runningBuild(): string {
  return (build ??= buildIdOf(readFileSync(__filename)));
}
