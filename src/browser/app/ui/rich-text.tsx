// The service has cleaned other people's HTML. It is still never put on the page: what is drawn is made anew from a closed list.
import { h, type ComponentChildren, type VNode } from "preact";
import { useMemo } from "preact/hooks";
import { isWebAddress } from "../../../model/links";
import { directionOf } from "../../../render/text/direction";
import type { Emoji, PostContent } from "../../../service/wire/posts";
import { hrefOf } from "../router";

const INLINE = new Set("strong em b i u s del sub sup ruby rt rp code br hr table thead tbody tr".split(" "));
const BLOCKS = new Set("p blockquote ul ol li th td".split(" "));

type Context = Pick<PostContent, "emojis" | "mentions">;

export function withEmojis(text: string, emojis: readonly Emoji[] = []): ComponentChildren {
  if (emojis.length === 0) return text;
  return text.split(/(:[\w-]+:)/).map((part) => {
    const emoji = emojis.find(({ code }) => `:${code}:` === part);
    return emoji ? <img class="emoji" src={emoji.url} alt={part} loading="lazy" /> : part;
  });
}

/** Tags and mentions stay in the app. Any other link says where it leads, unless its words do. */
function linkOf(link: Element, children: ComponentChildren, { mentions = [] }: Context): ComponentChildren {
  const [href, label] = [link.getAttribute("href") ?? "", link.textContent.trim()];
  if (/^#\S+$/.test(label))
    return (
      <a class="hashtag" href={hrefOf("tag", label.slice(1))}>
        {children}
      </a>
    );
  if (!isWebAddress(href)) return children;
  if (link.classList.contains("mention") && label.startsWith("@")) {
    const named = mentions.filter(({ handle }) =>
      `${handle}@`.toLowerCase().startsWith(`${label}@`.toLowerCase()),
    );
    const reference = (named.length === 1 && named[0]?.account) || (/^@\S+@\S+$/.test(label) ? label : href);
    return (
      <a class="mention" dir="ltr" href={hrefOf("person", reference)}>
        {children}
      </a>
    );
  }
  const host = new URL(href).host.replace(/^www\./, "");
  const showsHost = `${label.replace(/^(?:https?:\/\/)?(?:www\.)?/, "")}/`.startsWith(`${host}/`);
  return (
    <a href={href} target="_blank" rel="noreferrer" title={href} data-host={showsHost ? undefined : host}>
      {children}
    </a>
  );
}

function drawn(node: Node, context: Context): ComponentChildren {
  if (node instanceof Text) return withEmojis(node.data, context.emojis);
  if (!(node instanceof Element)) return null;
  const [name, children] = [node.localName, [...node.childNodes].map((it) => drawn(it, context))];
  if (name === "a") return linkOf(node, children, context);
  // What scrolls must be reachable by keyboard.
  if (name === "pre")
    return (
      <pre dir="ltr" tabIndex={0}>
        {node.textContent}
      </pre>
    );
  if (/^h[1-6]$/.test(name))
    return (
      <p dir="auto">
        <strong>{children}</strong>
      </p>
    );
  if (BLOCKS.has(name)) return h(name, { dir: directionOf(node.textContent) }, children);
  if (INLINE.has(name)) return h(name, {}, ...children);
  const shortening = ["invisible", "ellipsis"].find((it) => node.classList.contains(it));
  return shortening && node.closest("a") ? <span class={shortening}>{children}</span> : children;
}

export function RichText({
  html,
  language,
  ...context
}: Context & { html: string; language?: string }): VNode {
  const children = useMemo(
    () => drawn(new DOMParser().parseFromString(html, "text/html").body, context),
    [html],
  );
  return (
    <div class="text" lang={language} dir="auto">
      {children}
    </div>
  );
}

export function plainTextIn(html: string): string {
  return new DOMParser()
    .parseFromString(html.replace(/<br|<\/p>/g, " $&"), "text/html")
    .body.textContent.trim();
}
