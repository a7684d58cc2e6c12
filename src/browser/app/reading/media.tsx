import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { isWebAddress } from "../../../model/links";
import type { PostAttachment } from "../../../service/wire/posts";
import { word } from "../page";
import { Icon } from "../ui/icons";

/** A lone picture keeps its shape within these limits. Its box has that shape before it loads, so nothing jumps. */
const RATIOS = { tallest: 0.8, widest: 2.5, unknown: 1.5 };

function Viewer({
  pictures,
  first,
  onClose,
}: {
  pictures: PostAttachment[];
  first: number;
  onClose: () => void;
}): VNode {
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    dialog.current?.showModal();
    dialog.current?.querySelectorAll("figure")[first]?.scrollIntoView();
    // An entry of its own in the history lets Back close the picture.
    history.pushState(history.state, "");
    addEventListener("popstate", onClose);
    return () => removeEventListener("popstate", onClose);
  }, []);
  return (
    <dialog ref={dialog} class="viewer" aria-label={word("wholePicture")} onClose={() => history.back()}>
      <button type="button" class="icon" aria-label={word("close")} onClick={() => dialog.current?.close()}>
        <Icon name="close" />
      </button>
      {pictures.map(({ url, description }, index) => (
        <figure key={index}>
          <img src={url} alt={description ? "" : word("undescribedImage")} />
          {description && <figcaption dir="auto">{description}</figcaption>}
        </figure>
      ))}
    </dialog>
  );
}

function Other({ of: { kind, url, description } }: { of: PostAttachment }): VNode {
  return (
    <figure>
      {kind === "video" && <video src={url} controls playsInline preload="none" aria-label={word("video")} />}
      {kind === "audio" && <audio src={url} controls preload="none" aria-label={word("audio")} />}
      {kind === "file" && isWebAddress(url) && (
        <a href={url} target="_blank" rel="noreferrer">
          {word("downloadFile")}
        </a>
      )}
      {description && <figcaption dir="auto">{description}</figcaption>}
    </figure>
  );
}

/** What is marked as sensitive is not even loaded until the owner asks. */
export function Media({
  of: attachments,
  isSensitive,
}: {
  of: PostAttachment[];
  isSensitive: boolean;
}): VNode {
  const [isRevealed, viewed] = [useSignal(false), useSignal<number | undefined>(undefined)];
  if (isSensitive && !isRevealed.value)
    return (
      <button type="button" class="veil" onClick={() => (isRevealed.value = true)}>
        {word("showSensitive")}
      </button>
    );
  const pictures = attachments.filter(({ kind }) => kind === "image");
  const { width, height } = pictures[0] ?? {};
  const ratio =
    width && height ? Math.min(RATIOS.widest, Math.max(RATIOS.tallest, width / height)) : RATIOS.unknown;
  return (
    <>
      {pictures.length > 0 && (
        <div class="gallery" style={pictures.length === 1 ? { "--ratio": String(ratio) } : undefined}>
          {pictures.map(({ url, description }, index) => (
            <button key={index} type="button" onClick={() => (viewed.value = index)}>
              <img src={url} alt={description || word("undescribedImage")} loading="lazy" />
            </button>
          ))}
        </div>
      )}
      {attachments.map((it, index) => it.kind !== "image" && <Other key={index} of={it} />)}
      {viewed.value !== undefined && (
        <Viewer pictures={pictures} first={viewed.value} onClose={() => (viewed.value = undefined)} />
      )}
    </>
  );
}
