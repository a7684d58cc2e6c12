import { decodeText } from "./decode";
import { withField } from "./edit-jsonc";
import { parseLenientJson } from "./lenient-json";
import { describeProblem, UserError, type Problem } from "./problem";
import { SITE_JSON, type SiteFields } from "./site-json";

/**
 * Changes only those fields, so that the owner's comments and layout stay. A field that is present with no value is
 * removed. Returns undefined if nothing changes.
 */
export function editedSiteJson(present: Uint8Array | undefined, changes: SiteFields): string | undefined {
  const [bytes, problems] = [present ?? new TextEncoder().encode("{}\n"), [] as Problem[]];
  if (parseLenientJson(SITE_JSON, bytes, "{}", problems).size === 0 && problems[0])
    throw new UserError(`nothing was changed: ${describeProblem(problems[0])}`);
  const before = decodeText(bytes).text;
  const after = Object.entries(changes).reduce((text, [name, value]) => withField(text, name, value), before);
  return after === before ? undefined : `${after.trimEnd()}\n`;
}
