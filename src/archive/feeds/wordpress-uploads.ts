import { serializeOuter } from "parse5";
import { parseUrl } from "../../model/parse-url";
import { attributeOf, htmlElements, parseHtml, type HtmlElement } from "../../foreign/html";
import { htmlToMarkup } from "../../foreign/html-to-markup";
import { linkableUrl } from "../../foreign/link-markup";
import { percentDecoded } from "../../model/links";
import { extensionOf, isAttachable } from "../../model/media";
import type { Container } from "../container";
import type { ForeignMedia } from "../post";

const UPLOAD_PATH = /(?<=^|\/)\d{4}\/\d\d\/[^/]+$/;
const SIZE_SUFFIX = /-\d+x\d+(?=\.\w+$)/;

function hostOf(url: string): string | undefined {
  return parseUrl(url)?.hostname.replace(/^www\./, "");
}

/** The blog's own files, where they were packed with its export. */
export class Uploads {
  /** By `YYYY/MM/NAME`. The value is undefined if two files have that path. */
  private readonly files = new Map<string, string | undefined>();
  private readonly hosts: Set<string | undefined>;

  /** `addresses` are the URLs of the uploads that the export lists. */
  constructor(container: Container, addresses: readonly string[]) {
    this.hosts = new Set(addresses.map(hostOf));
    for (const name of container.names()) {
      const path = isAttachable(extensionOf(name)) && UPLOAD_PATH.exec(name.normalize())?.[0];
      if (path) this.files.set(path, this.files.has(path) ? undefined : name);
    }
  }

  /** Returns the uploads that a post shows. No others are attached, as they can belong to private posts. */
  shownIn(html: string, base: string): ForeignMedia[] {
    if (this.files.size === 0) return [];
    return [...htmlElements(parseHtml(html))].flatMap((element) => {
      const name = /^(?:img|audio|video|source)$/.test(element.tagName) && this.fileAt(element, "src", base);
      if (!name) return [];
      const placeholder = htmlToMarkup(serializeOuter(this.linkAround(element, base) ?? element), base);
      return [{ name, description: attributeOf(element, "alt"), placeholder }];
    });
  }

  /** Returns the link around a picture, if it only leads to a larger version of it. */
  private linkAround({ parentNode: link }: HtmlElement, base: string): HtmlElement | undefined {
    const isOnlyChild = link && "tagName" in link && link.childNodes.length === 1;
    return isOnlyChild && this.fileAt(link, "href", base) ? link : undefined;
  }

  private fileAt(element: HtmlElement, attribute: string, base: string): string | undefined {
    const url = linkableUrl(attributeOf(element, attribute), base) ?? "";
    const host = hostOf(url);
    if (!host || (host !== hostOf(base) && !this.hosts.has(host))) return undefined;
    const path = UPLOAD_PATH.exec(percentDecoded(new URL(url).pathname).normalize())?.[0] ?? "";
    return this.files.get(path) ?? this.files.get(path.replace(SIZE_SUFFIX, ""));
  }
}
