import { Fragment, type ComponentChildren, type VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import { word } from "../page";
import { NoAnswer } from "../service/failures";
import { isOffline, refreshes } from "../service/session";
import { Failure } from "../ui/action";
import type { PagedList } from "./paged-list";
import { restorePlace } from "./place";
import type { Loaded } from "./use-query";

/** The app says once, at its top, that there is no connection. So a view that has something to show does not repeat it. */
function LoadFailure({
  error,
  hasContent,
  retry,
}: {
  error: unknown;
  hasContent: boolean;
  retry: () => unknown;
}): VNode | null {
  if (hasContent && error instanceof NoAnswer && isOffline.value) return null;
  return (
    <Failure error={error}>
      <button onClick={retry}>{word("tryAgain")}</button>
    </Failure>
  );
}

function Loading(): VNode {
  return <p class="note loading">{word("loading")}</p>;
}

export function Answer<T>({
  of: { value, failure, reload },
  children,
}: {
  of: Loaded<T>;
  children: (value: T) => ComponentChildren;
}): VNode {
  useLayoutEffect(restorePlace, [value.value]);
  return (
    <>
      {failure.value !== undefined && (
        <LoadFailure error={failure.value} hasContent={value.value !== undefined} retry={reload} />
      )}
      {value.value === undefined ? failure.value === undefined && <Loading /> : children(value.value)}
    </>
  );
}

interface Props<Item> {
  list: PagedList<Item>;
  id?: string;
  /** What stands in place of an empty list. */
  empty: ComponentChildren;
  /** Whether older entries come as the owner scrolls. A list with something below it waits to be asked. */
  isEndless?: boolean;
  children: (item: Item) => ComponentChildren;
}

export function ListView<Item>({ list, id, empty, isEndless = true, children }: Props<Item>): VNode {
  const [page, failure, isBusy] = [list.page.value, list.failure.value, list.isBusy.value];
  const end = useRef<HTMLButtonElement>(null);
  useEffect(() => void list.refresh(), [list, refreshes.value]);
  useLayoutEffect(restorePlace, [page]);
  useEffect(() => {
    if (!isEndless || !end.current || failure || isBusy) return undefined;
    const observer = new IntersectionObserver(([entry]) => entry?.isIntersecting && void list.more(), {
      rootMargin: "800px",
    });
    observer.observe(end.current);
    return () => observer.disconnect();
  }, [page, failure, isBusy]);

  const failed = (step: "refresh" | "more"): VNode | false =>
    failure?.step === step && (
      <LoadFailure
        error={failure.error}
        hasContent={step === "refresh" && page !== undefined}
        retry={() => list[step]()}
      />
    );
  return (
    <div id={id} class="list" aria-busy={isBusy}>
      {failed("refresh")}
      {!page && !failure && <Loading />}
      {page?.items.length === 0 && page.next === undefined && <p class="note">{empty}</p>}
      {page?.items.map((item) => (
        <Fragment key={list.source.keyOf(item)}>{children(item)}</Fragment>
      ))}
      {failed("more") ||
        (page?.next !== undefined && (
          <button ref={end} class="more" onClick={() => void list.more()}>
            {word("showOlder")}
          </button>
        ))}
    </div>
  );
}
