import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import type { ListedAccount } from "../../../service/wire/posts";
import { hrefOf } from "../router";
import { withEmojis } from "./rich-text";

/** Its first letter stands in for a picture that is missing, or cannot be had. */
export function Avatar({
  of: { avatar, name, handle },
}: {
  of: Pick<ListedAccount, "avatar" | "name" | "handle">;
}): VNode {
  const failed = useSignal<string | undefined>(undefined);
  if (avatar && failed.value !== avatar)
    return <img class="avatar" src={avatar} alt="" loading="lazy" onError={() => (failed.value = avatar)} />;
  return (
    <span
      class="avatar"
      aria-hidden="true"
      data-letter={/[\p{L}\p{N}]/u.exec(name + handle)?.[0].toUpperCase()}
    />
  );
}

export function Name({ of: { name, handle, emojis } }: { of: ListedAccount }): VNode {
  return <bdi class="name">{withEmojis(name || handle, emojis)}</bdi>;
}

/** Anyone can take any name, so the handle is always shown with it. */
export function AccountLink({ of: account }: { of: ListedAccount }): VNode {
  return (
    <a class="account" href={hrefOf("person", account.id)}>
      <Avatar of={account} />
      <span>
        <Name of={account} />{" "}
        {account.name && (
          <bdi class="handle" dir="ltr">
            {account.handle}
          </bdi>
        )}
      </span>
    </a>
  );
}
