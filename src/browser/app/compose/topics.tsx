import type { VNode } from "preact";
import { useQuery } from "../lists/use-query";

/** What a field with `list="topics"` completes. */
export function TopicList(): VNode {
  const topics = useQuery("topics", {}, true).value.value;
  return (
    <datalist id="topics">
      {topics?.map((it) => (
        <option key={it} value={it} />
      ))}
    </datalist>
  );
}
