import { markdownLink } from "../../../author/statuses/text";
import { linkMarkup } from "../../../foreign/link-markup";
import { cleanText, oneLine } from "../../../model/decode";
import type { Markup } from "../../../model/status";
import { checkedUrl, contentOf, markupOfHtml, textsOf, LINK_PROPERTIES, type MediaValue } from "./properties";
import type { Properties } from "./request";
import { mediaOf } from "../../core/media";
import type { Media } from "../../store/uploads";
import type { UploadAddresses } from "./uploads";

/** A status's text and new attachments, as they are put together from a request. */
export class Composition {
  text: string;
  markup: Markup;
  /** By the address of its upload, where it has one. */
  private readonly media = new Map<unknown, Media>();

  constructor(
    private readonly uploads: UploadAddresses,
    properties: Properties,
    markup: Markup,
  ) {
    const { written, isHtml } = contentOf(properties);
    const { text, found } = uploads.takeFrom(written);
    ({ text: this.text, markup: this.markup } = isHtml
      ? markupOfHtml(text)
      : { text: cleanText(text), markup });
    for (const { value, alt } of found)
      this.media.set(value, { ...uploads.at(value), description: cleanText(alt) || undefined });
    for (const name of LINK_PROPERTIES)
      for (const url of textsOf(properties, name)) this.addLink(checkedUrl(url, name));
  }

  get attachments(): Media[] {
    return [...this.media.values()];
  }

  /** Nothing is fetched, so a file on another host stays a link. */
  async add({ value, alt }: MediaValue): Promise<void> {
    if (typeof value === "string" && !this.uploads.isOurs(value))
      return this.addLink(checkedUrl(value, "a photo"), alt);
    const media =
      this.media.get(value) ?? (typeof value === "string" ? this.uploads.at(value) : await mediaOf(value));
    this.media.set(value, { ...media, description: alt || media.description });
  }

  /** For a private post, which has its own copies: an upload would outlive the post's deletion. */
  discardUploads(): void {
    for (const key of this.media.keys()) if (typeof key === "string") this.uploads.delete(key);
  }

  private addLink(url: string, label = ""): void {
    if (this.text.includes(url) && label === "") return;
    const link =
      this.markup === "markdown" ? markdownLink(url, oneLine(label) || url) : linkMarkup(url, label);
    if (!this.text.includes(link)) this.text = `${this.text}\n\n${link}`.trim();
  }
}
