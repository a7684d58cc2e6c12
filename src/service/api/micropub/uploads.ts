import { attributeOf, htmlElements, parseHtml } from "../../../foreign/html";
import { SERVICE_ROUTES } from "../../../model/service-routes";
import { UPLOAD_DAYS, type Uploads } from "../../core/uploads";
import { invalid } from "../../http/http-error";
import type { Media } from "../../store/uploads";

/** Uploads, by the addresses that Micropub names them with. */
export class UploadAddresses {
  private readonly base: string;

  constructor(
    private readonly uploads: Uploads,
    siteUrl: string,
  ) {
    this.base = `${siteUrl}${SERVICE_ROUTES.media}/`;
  }

  /** Returns its address. */
  add(media: Media): string {
    return this.base + this.uploads.add(media);
  }

  isOurs(url: string): boolean {
    return url.startsWith(this.base);
  }

  /** By the last segment of its address. */
  named(name: string): Media | undefined {
    return this.uploads.get(name);
  }

  at(url: string): Media {
    return (
      this.named(url.slice(this.base.length)) ??
      invalid(`${url} is no upload of the last ${UPLOAD_DAYS} days. Upload it again.`)
    );
  }

  delete(url: string): void {
    this.uploads.delete(url.slice(this.base.length));
  }

  /** `text` without the uploads that it embeds, since their addresses do not last, and those as pictures with descriptions. */
  takeFrom(text: string): { text: string; found: { value: string; alt: string }[] } {
    const found: { value: string; alt: string }[] = [];
    if (!text.includes(this.base)) return { text, found };
    const url = `${this.base.replace(/[^\w]/g, "\\$&")}[\\da-f-]{36}\\.\\w+`;
    const embedded = new RegExp(`<[a-z][^<>]*>|!?\\[([^[\\]]*)\\]\\(${url}\\)|${url}`, "gi");
    const rest = text.replace(embedded, (written, label?: string) => {
      const value = new RegExp(url).exec(written)?.[0];
      if (!value) return written;
      const [element] = written.startsWith("<") ? [...htmlElements(parseHtml(written))].slice(-1) : [];
      const alt = label ?? (element && attributeOf(element, "alt")) ?? "";
      const twin = found.find((it) => it.value === value);
      if (twin) twin.alt ||= alt;
      else found.push({ value, alt });
      return "";
    });
    return { text: rest, found };
  }
}
