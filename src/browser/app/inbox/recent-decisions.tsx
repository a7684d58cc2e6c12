import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { word } from "../page";
import { refresh } from "../service/session";
import { afterDoubleTap, useAction } from "../ui/action";

/** In milliseconds. The service forgets how to undo a decision a little later. */
const OFFERED_FOR = 14 * 60_000;

interface Undoable {
  text: string;
  /** Whose response it was, if it was one person's. */
  handle?: string;
  undo: () => Promise<unknown>;
}

const recent = signal<readonly Undoable[]>([]);

/** Returns the same undo, which also takes the decision off the list. */
export function rememberDecision({ undo, ...rest }: Undoable): () => Promise<unknown> {
  const forget = (): void => void (recent.value = recent.peek().filter((it) => it !== entry));
  const entry: Undoable = { ...rest, undo: () => undo().then(forget) };
  recent.value = [entry, ...recent.peek()];
  setTimeout(forget, OFFERED_FOR);
  return entry.undo;
}

export function hasRecentDecisions(): boolean {
  return recent.peek().length > 0;
}

/** A card's own Undo goes when its list is read again, so the decision is offered here too. */
export function RecentDecisions(): VNode {
  const action = useAction();
  return (
    <details class="recent-decisions">
      <summary>{word("recentDecisions")}</summary>
      <ul class="rows">
        {recent.value.map(({ text, handle, undo }, index) => (
          <li key={index}>
            <span>
              {text}{" "}
              {handle && (
                <small>
                  <bdi dir="ltr">{handle}</bdi>
                </small>
              )}
            </span>
            <button
              aria-disabled={action.isBusy}
              onClick={() => action.run(() => undo().then(refresh).then(afterDoubleTap))}
            >
              {word("undo")}
            </button>
          </li>
        ))}
      </ul>
      {action.failure}
    </details>
  );
}
