import sniffEncoding from "html-encoding-sniffer";
import { decodeBytes } from "../../../model/decode";
import type { Fetched } from "../../../network/guarded-fetch";

const CHARSET_PARAMETER = /;\s*charset\s*=\s*["']?([\w:.-]+)/i;
const XML_DECLARATION = /^\s*<\?xml[^>]{0,100}encoding=["']([\w:.-]+)/;
const META_WITH_CHARSET = /<meta\s[^<>]{0,200}charset[^<>]{0,200}>/i;

/** In a browser's order: a byte order mark, the header, an early `<meta>`, and then any later declaration. */
function encodingOf({ headers, body }: Fetched): string {
  const markup = body.toString("latin1");
  const lateMeta = Buffer.from(META_WITH_CHARSET.exec(markup)?.[0] ?? "", "latin1");
  return sniffEncoding(body, {
    transportLayerEncodingLabel: CHARSET_PARAMETER.exec(headers.get("Content-Type") ?? "")?.[1],
    defaultEncoding: sniffEncoding(lateMeta, {
      defaultEncoding: XML_DECLARATION.exec(markup)?.[1] ?? "UTF-8",
    }),
  });
}

/** The text of a fetched page, in the encoding that it declares. */
export function decodePage(page: Fetched): string {
  try {
    const decoder = new TextDecoder(encodingOf(page));
    // Servers often declare one of these two for the other, and the bytes tell which it is.
    if (!["utf-8", "windows-1252"].includes(decoder.encoding)) return decoder.decode(page.body);
  } catch {
    // An encoding that Node does not know still leaves the page's links readable.
  }
  return decodeBytes(page.body).text;
}
