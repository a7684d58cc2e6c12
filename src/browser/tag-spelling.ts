// Runs on the "Not found" page, since a web server cannot fold the case of an address.
import { percentDecoded } from "../model/links";
import { normalizeTag } from "../render/text/inline-links";

const [, before = "", written = "", after = ""] =
  /^(.*\/tags\/)([^/.]+)((?:\/[\w-]+)?\/?)$/.exec(location.pathname) ?? [];
const tag = normalizeTag(percentDecoded(written));
if (tag && tag !== percentDecoded(written))
  location.replace(before + encodeURIComponent(tag) + after + location.hash);
