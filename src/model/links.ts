import { parseUrl } from "./parse-url";

const IRI = /^[A-Za-z][A-Za-z0-9+.-]*:[^\s<>]+$/;
const RUNS_SCRIPT = /^(?:javascript|data|vbscript):/i;

/** `<IRI>` or `<IRI>="label"`. No part can run past the start of the next link, so matching is linear. */
export const LINK_MARKUP = /<([A-Za-z][A-Za-z0-9+.-]*:[^\s<>]+)>(?:="([^\n"]+)")?/g;

/** Whether a page may link to `url`. */
export function isSafeLink(url: string): boolean {
  return IRI.test(url) && !RUNS_SCRIPT.test(url);
}

/** Whether `url` is http or https, the only schemes allowed in other people's links. */
export function isWebAddress(url: string): boolean {
  return /^https?:\/\//i.test(url) && IRI.test(url) && parseUrl(url) !== undefined;
}

/** Decodes percent escapes, but leaves invalid ones alone, since people type bare percent signs. */
export function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Characters that people type in links, but that an IRI may not contain. */
const TO_ENCODE = /["\\^`{|}\x7F-\x9F]|%(?![0-9A-Fa-f]{2})/;
const ALL_TO_ENCODE = new RegExp(TO_ENCODE, "g");

export function toStrictIri(url: string): string {
  return TO_ENCODE.test(url) ? url.replace(ALL_TO_ENCODE, encodeURIComponent) : url;
}

/** Whether `value` can be an Atom id as it stands. */
export function isStrictIri(value: string): boolean {
  return IRI.test(value) && !TO_ENCODE.test(value);
}

const SCHEME_AND_HOST = /^[^/?#]*\/\/[^/?#]*/;

/** The ASCII form of an IRI (RFC 3987, section 3.1), with a web host in Punycode. */
export function toUri(iri: string): string {
  if (!/[^!-~]|[[\]]/.test(iri)) return iri;
  const address = isWebAddress(iri) ? toStrictIri(new URL(iri).href) : iri;
  // Brackets belong only around an IPv6 host.
  const start = SCHEME_AND_HOST.exec(address)?.[0] ?? "";
  const rest = address.slice(start.length).replace(/[[\]]/g, encodeURIComponent);
  return (start + rest).replace(/[^!-~]+/g, encodeURIComponent);
}
