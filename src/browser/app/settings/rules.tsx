import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { WordName } from "../../../model/words";
import { RULE_KINDS, type RuleKind } from "../../../service/wire/app-calls";
import { Answer } from "../lists/list-view";
import { useQuery } from "../lists/use-query";
import { isolated, word } from "../page";
import { act } from "../service/request";
import { afterDoubleTap, useAction } from "../ui/action";
import { toast } from "../ui/toast";

const WORDS: Record<RuleKind, { help: WordName; end: WordName; start?: WordName }> = {
  trusted: { help: "trustedHelp", end: "stopTrusting" },
  muted: { help: "mutedHelp", end: "unmute", start: "mute" },
  blocked: { help: "blockedHelp", end: "unblock", start: "block" },
};

function RuleList({
  kind,
  rules,
  reload,
}: {
  kind: RuleKind;
  rules: { who: string; label: string }[];
  reload: () => Promise<void>;
}): VNode {
  const [{ help, end, start }, action, field] = [WORDS[kind], useAction(), useRef<HTMLInputElement>(null)];
  const set = (who: string, isOn: boolean): Promise<void> => act("setRule", { kind, who, isOn }).then(reload);
  const endRule = async (who: string, label: string): Promise<void> => {
    await set(who, false);
    toast({ text: word("ruleEnded", { name: isolated(label) }), undo: () => set(who, true) });
    await afterDoubleTap();
  };
  const add = async (input: HTMLInputElement): Promise<void> => {
    if (kind === "blocked" && !confirm(word("confirmBlockAccount", { name: isolated(input.value) }))) return;
    await set(input.value, true);
    input.value = "";
  };
  return (
    <section id={kind}>
      <h2>{word(kind)}</h2>
      <p class="quiet">{word(help)}</p>
      <ul class="rows">
        {rules.map(({ who, label }) => (
          <li key={who}>
            <bdi dir="ltr">{label}</bdi>
            <button aria-disabled={action.isBusy} onClick={() => action.run(() => endRule(who, label))}>
              {word(end)}
            </button>
          </li>
        ))}
      </ul>
      {start && (
        <form
          class="inline"
          onSubmit={(event) => (
            event.preventDefault(),
            action.run(() => add(field.current as HTMLInputElement))
          )}
        >
          <input
            ref={field}
            required
            dir="auto"
            autocapitalize="none"
            autocomplete="off"
            aria-label={word("ruleLabel")}
            placeholder={word("ruleLabel")}
          />
          <button>{word(start)}</button>
        </form>
      )}
      {action.failure}
    </section>
  );
}

export function Rules(): VNode {
  const rules = useQuery("rules", {}, true);
  // Its words name no list, and would mislead on another page.
  useEffect(() => () => toast(), []);
  return (
    <Answer of={rules}>
      {(all) =>
        RULE_KINDS.map((kind) => <RuleList key={kind} kind={kind} rules={all[kind]} reload={rules.reload} />)
      }
    </Answer>
  );
}
