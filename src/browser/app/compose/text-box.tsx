// The box for the text, which completes mentions and tags.
import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { Queries } from "../../../service/wire/app-calls";
import { word } from "../page";
import { query } from "../service/request";
import { Avatar } from "../ui/account";
import { attach, changeField, errand, sheet, starts } from "./open-sheet";
import { cancel, submit } from "./submit";

type Completion = Queries["completions"][1][number];

const UNFINISHED = /(?<![\w/@#])(?:@[\p{L}\p{N}_.@:-]+|#[\p{L}\p{M}\p{N}_]+)$/u;
/** In milliseconds. */
const TYPING_PAUSE = 150;

export function TextBox(): VNode {
  const box = useRef<HTMLTextAreaElement>(null);
  const [start, offered] = [useSignal(""), useSignal<Completion[]>([])];
  /** None is chosen at first, so that Enter after a finished word still starts a new line. */
  const chosen = useSignal(-1);
  const { content } = sheet.value.fields;

  useLayoutEffect(() => {
    box.current?.focus({ preventScroll: true });
    box.current?.setSelectionRange(content.length, content.length);
    scrollTo(0, 0);
  }, [starts.value]);
  useEffect(() => {
    let isCurrent = true;
    const offer = (found: Completion[]): void => {
      if (isCurrent) [offered.value, chosen.value] = [found, -1];
    };
    if (!start.value) offer([]);
    const timer = setTimeout(
      () => void (start.value && query("completions", { start: start.value }).then(offer, () => offer([]))),
      TYPING_PAUSE,
    );
    return () => ((isCurrent = false), clearTimeout(timer));
  }, [start.value]);

  useEffect(
    () => document.getElementById(`completion-${chosen.value}`)?.scrollIntoView({ block: "nearest" }),
    [chosen.value],
  );

  const noteCursor = ({
    currentTarget: { value, selectionEnd },
  }: {
    currentTarget: HTMLTextAreaElement;
  }): void =>
    void (start.value =
      UNFINISHED.exec(value.slice(Math.max(0, selectionEnd - 200), selectionEnd))?.[0] ?? "");
  const complete = ({ text }: Completion): void => {
    const area = box.current as HTMLTextAreaElement;
    area.setRangeText(`${text} `, area.selectionEnd - start.value.length, area.selectionEnd, "end");
    changeField("content", area.value);
    start.value = "";
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const [{ key }, { length }] = [event, offered.value];
    const choice = offered.value[key === "Tab" ? Math.max(0, chosen.value) : chosen.value];
    if (event.isComposing) return;
    if (key === "Enter" && (event.ctrlKey || event.metaKey)) submit();
    else if (key === "Escape" && length === 0 && errand.peek() === sheet.peek().id) cancel();
    else if (length === 0 || !start.value) return;
    else if (key === "ArrowDown") chosen.value = (chosen.value + 1) % length;
    else if (key === "ArrowUp") chosen.value = (Math.max(0, chosen.value) + length - 1) % length;
    else if (key === "Escape") start.value = "";
    else if ((key === "Enter" || key === "Tab") && !event.shiftKey && choice) complete(choice);
    else return;
    event.preventDefault();
  };

  const isOffering = start.value !== "" && offered.value.length > 0;
  return (
    <div class="text-box">
      <textarea
        ref={box}
        name="content"
        rows={6}
        dir="auto"
        aria-label={word("writePrompt")}
        placeholder={word("writePrompt")}
        aria-autocomplete="list"
        aria-controls={isOffering ? "completions" : undefined}
        aria-activedescendant={isOffering && chosen.value >= 0 ? `completion-${chosen.value}` : undefined}
        value={content}
        onInput={(event) => (changeField("content", event.currentTarget.value), noteCursor(event))}
        onKeyUp={(event) => /^(?:ArrowLeft|ArrowRight|Home|End)$/.test(event.key) && noteCursor(event)}
        onKeyDown={onKeyDown}
        onClick={noteCursor}
        onBlur={() => (start.value = "")}
        onPaste={({ clipboardData }) =>
          clipboardData?.types.includes("text/plain") || void attach([...(clipboardData?.files ?? [])])
        }
      />
      {isOffering && (
        // The box keeps the focus, so that a phone's keyboard stays open.
        <ul
          id="completions"
          role="listbox"
          aria-label={word("suggestions")}
          onMouseDown={(event) => event.preventDefault()}
        >
          {offered.value.map((it, index) => (
            <li
              key={it.text}
              id={`completion-${index}`}
              role="option"
              title={it.account?.name}
              aria-selected={index === chosen.value}
              onClick={() => complete(it)}
            >
              {it.account && <Avatar of={it.account} />}
              <bdi dir={it.account ? "ltr" : "auto"}>{it.text}</bdi>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
