import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { word } from "../page";
import { keptFile } from "./keeping";
import { change, detach, sheet } from "./open-sheet";
import type { Picture } from "./sheet";

function Preview({ of: { key, kind, preview, url } }: { of: Picture }): VNode {
  const ownAddress = useSignal<string | undefined>(undefined);
  useEffect(() => {
    if (key) void keptFile(key).then((file) => (ownAddress.value = file && URL.createObjectURL(file)));
    return () => URL.revokeObjectURL(ownAddress.peek() ?? "");
  }, [key]);
  const src = key ? ownAddress.value : (preview ?? url);
  if (kind === "audio") return <audio src={src} controls preload="metadata" />;
  return kind === "video" ? <video src={src} controls muted preload="metadata" /> : <img src={src} alt="" />;
}

/** The files on the sheet, each with its description. */
export function Attached(): VNode {
  const { pictures } = sheet.value;
  const describe = (picture: Picture, alt: string): void =>
    change({ pictures: pictures.map((it) => (it === picture ? { ...it, alt } : it)) });
  return (
    <ul id="photos">
      {pictures.map((picture, index) => (
        <li key={picture.key ?? `${index} ${picture.url}`}>
          <Preview of={picture} />
          <label>
            {word("description")}{" "}
            <textarea
              rows={2}
              dir="auto"
              value={picture.alt}
              onInput={({ currentTarget }) => describe(picture, currentTarget.value)}
            />
          </label>
          <button type="button" onClick={() => (detach(picture), document.getElementById("pick")?.focus())}>
            {word("remove")}
          </button>
        </li>
      ))}
    </ul>
  );
}
