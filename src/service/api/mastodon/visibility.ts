import { quoted } from "../../../model/problem";
import { VISIBILITIES, type Visibility } from "../../../model/visibility";
import { invalid } from "../../http/http-error";
import type { Parameters } from "./parameters";

/** Mastodon calls a followers-only post private. */
export function visibilityName(visibility: Visibility): string {
  return visibility === "followers" ? "private" : visibility;
}

/** An unknown word is refused, and never taken as public. */
export function visibilityIn(given: Parameters, name: string): Visibility | undefined {
  const written = given.text(name);
  if (written === "") return undefined;
  return (
    VISIBILITIES.find((it) => visibilityName(it) === written) ??
    invalid(`${name} holds ${quoted(written)}. Give public, unlisted, private or direct.`)
  );
}
