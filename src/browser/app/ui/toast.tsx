// The outcome of a step whose own place on the screen has gone, such as a deletion.
import { signal } from "@preact/signals";
import type { VNode } from "preact";
import { word } from "../page";
import { explain } from "../service/failures";
import { Icon } from "./icons";

interface Message {
  text: string;
  isFailure?: boolean;
  undo?: () => Promise<unknown>;
}

/** In milliseconds. A failure stays until it is closed. */
const SHOWN_FOR = { plain: 6000, withUndo: 30_000 };

const message = signal<Message | undefined>(undefined);
let timer: number | undefined;

export function toast(next?: Message): void {
  clearTimeout(timer);
  message.value = next;
  if (next && !next.isFailure)
    timer = window.setTimeout(() => toast(), next.undo ? SHOWN_FOR.withUndo : SHOWN_FOR.plain);
}

function takeBack(undo: () => Promise<unknown>): void {
  toast({ text: word("sending") });
  undo().then(
    () => toast({ text: word("undone") }),
    (error: unknown) => toast({ text: explain(error), isFailure: true, undo }),
  );
}

export function Toast(): VNode {
  const { text, undo } = message.value ?? {};
  return (
    <div id="toast" role="status">
      {text && <span>{text} </span>}
      {undo && <button onClick={() => takeBack(undo)}>{word("undo")}</button>}
      {text && (
        <button class="icon" aria-label={word("close")} onClick={() => toast()}>
          <Icon name="close" />
        </button>
      )}
    </div>
  );
}
