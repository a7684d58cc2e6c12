import { signal, type Signal } from "@preact/signals";
import { useEffect } from "preact/hooks";
import type { Queries } from "../../../service/wire/app-calls";
import { query } from "../service/request";
import { refreshes } from "../service/session";
import { putInVault, takeFromVault } from "../vault";
import { recentlyUsed } from "./recently-used";

export interface Loaded<T> {
  value: Signal<T | undefined>;
  failure: Signal<unknown>;
  reload: () => Promise<void>;
}

/** With `isKept`, the last answer is also shown with no connection. */
export function loaded<Name extends keyof Queries>(
  name: Name,
  input: Queries[Name][0],
  isKept = false,
): Loaded<Queries[Name][1]> {
  const key = `${name} ${JSON.stringify(input)}`;
  return recentlyUsed(key, () => {
    const [value, failure] = [signal<Queries[Name][1] | undefined>(undefined), signal<unknown>(undefined)];
    if (isKept) void takeFromVault<Queries[Name][1]>(key).then((kept) => (value.value ??= kept));
    const reload = async (): Promise<void> => {
      try {
        [value.value, failure.value] = [await query(name, input), undefined];
        if (isKept) void putInVault(key, value.peek());
      } catch (error) {
        failure.value = error;
      }
    };
    return { value, failure, reload };
  });
}

/** Asks when the view opens, and whenever the app comes back to the front. */
export function useQuery<Name extends keyof Queries>(
  name: Name,
  input: Queries[Name][0],
  isKept = false,
): Loaded<Queries[Name][1]> {
  const answer = loaded(name, input, isKept);
  useEffect(() => void answer.reload(), [answer, refreshes.value]);
  return answer;
}
