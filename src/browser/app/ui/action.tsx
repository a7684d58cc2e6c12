import { useSignal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { explain, NoAnswer } from "../service/failures";
import { checkIn } from "../service/session";

export function Failure({ error, children }: { error: unknown; children?: ComponentChildren }): VNode {
  return (
    <p class="failure" role="alert">
      {explain(error)} {children}
    </p>
  );
}

/** Ends when the second tap of a double tap, even a slow one, can no longer come. */
export function afterDoubleTap(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 800));
}

export interface Action {
  isBusy: boolean;
  /** Draw it next to what has started the action. */
  failure: VNode | false;
  /** Does nothing while an earlier step is under way. */
  run: (step: () => Promise<unknown>) => void;
}

export function useAction(): Action {
  const [isBusy, error] = [useSignal(false), useSignal<unknown>(undefined)];
  const shown = useRef<HTMLDivElement>(null);
  useEffect(() => shown.current?.scrollIntoView({ block: "nearest" }), [error.value]);
  return {
    isBusy: isBusy.value,
    failure: error.value !== undefined && (
      <div ref={shown} class="beside">
        <Failure error={error.value} />
      </div>
    ),
    run(step) {
      if (isBusy.peek()) return;
      [isBusy.value, error.value] = [true, undefined];
      step()
        .catch((thrown: unknown) => {
          error.value = thrown;
          if (thrown instanceof NoAnswer) void checkIn();
        })
        .finally(() => (isBusy.value = false));
    },
  };
}
