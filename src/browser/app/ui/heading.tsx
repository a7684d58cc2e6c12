import type { ComponentChildren, VNode } from "preact";
import { useEffect } from "preact/hooks";
import { data, word } from "../page";
import { goBack, hrefOf, route, type ViewName } from "../router";
import { Icon } from "./icons";

/** The top of a view. Its children are the view's own buttons. */
export function Heading({
  title,
  hasBack = false,
  children,
}: {
  title: string;
  hasBack?: boolean;
  children?: ComponentChildren;
}): VNode {
  useEffect(() => void (document.title = `${title} · ${data.title}`), [title]);
  return (
    <div class="view-heading">
      {hasBack && (
        <button class="icon" aria-label={word("back")} onClick={goBack}>
          <Icon name="back" />
        </button>
      )}
      <h1 tabIndex={-1}>
        <bdi>{title}</bdi>
      </h1>
      {children}
    </div>
  );
}

export function LinkToSite(): VNode {
  return (
    <a class="site-link" href={`${data.basePath}/`} target="_blank" dir="auto">
      {data.title}
    </a>
  );
}

/** Links to the parts of a view. The first is the view's own address. */
export function Parts({
  view,
  label,
  parts,
}: {
  view: ViewName;
  label: string;
  parts: [subject: string, label: string][];
}): VNode {
  return (
    <nav class="parts" aria-label={label}>
      {parts.map(([subject, text]) => (
        <a
          key={subject}
          href={hrefOf(view, subject)}
          aria-current={route.value.subject === subject ? "page" : undefined}
        >
          {text}
        </a>
      ))}
    </nav>
  );
}
