import type { VNode } from "preact";
import { isPrivate, type Visibility } from "../../../model/visibility";
import type { WordName } from "../../../model/words";
import { word } from "../page";
import { Icon } from "../ui/icons";

export const VISIBILITY_WORDS: Record<Visibility, WordName> = {
  public: "public",
  unlisted: "unlisted",
  followers: "followersOnly",
  direct: "privateMessage",
};

export const VISIBILITY_HELP: Record<Exclude<Visibility, "public">, WordName> = {
  unlisted: "unlistedHelp",
  followers: "followersOnlyHelp",
  direct: "privateMessageHelp",
};

export function VisibilityMark({ of: visibility }: { of: Visibility }): VNode | null {
  if (visibility === "public") return null;
  return (
    <span class={isPrivate(visibility) ? "mark private" : "mark"}>
      {isPrivate(visibility) && <Icon name="lock" />}
      {word(VISIBILITY_WORDS[visibility])}
    </span>
  );
}
