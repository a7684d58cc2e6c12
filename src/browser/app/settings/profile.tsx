import { signal, useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { LARGE_PICTURE, type ProfilePicture } from "../../../model/profile-pictures";
import type { ProfileFields, Queries } from "../../../service/wire/app-calls";
import { keepInTab, keptInTab } from "../compose/keeping";
import { shrunk } from "../compose/pictures";
import { Answer } from "../lists/list-view";
import { useQuery } from "../lists/use-query";
import { word } from "../page";
import { upload } from "../service/micropub";
import { act } from "../service/request";
import { checkIn } from "../service/session";
import { Avatar } from "../ui/account";
import { useAction } from "../ui/action";
import { toast } from "../ui/toast";

/** Only what the owner has changed is sent, so an edit from another device stays. It outlasts a reload. */
const changes = signal(JSON.parse(keptInTab("profile") ?? "{}") as Partial<ProfileFields>);
changes.subscribe((it) => keepInTab("profile", JSON.stringify(it)));
const picked = signal<Partial<Record<ProfilePicture, File>>>({});

function change(more: Partial<ProfileFields>): void {
  changes.value = { ...changes.value, ...more };
}

async function save(): Promise<void> {
  const pictures: Partial<Record<ProfilePicture, string>> = {};
  for (const [name, file] of Object.entries(picked.value) as [ProfilePicture, File][]) {
    const small = await shrunk(file, LARGE_PICTURE[name].width);
    // A smaller copy may be of another type, which the service then takes from the file and not from its name.
    pictures[name] = await upload(small, [], small === file ? file.name : name);
  }
  const links = changes.value.links?.filter(({ url }) => url.trim());
  const fields = changes.value.fields?.filter(({ name, value }) => name.trim() && value.trim());
  await act("editProfile", { ...changes.value, links, fields, ...pictures });
}

function usePickedAddress(name: ProfilePicture): string | undefined {
  const [file, address] = [picked.value[name], useSignal<string | undefined>(undefined)];
  useEffect(() => {
    address.value = file && URL.createObjectURL(file);
    return () => URL.revokeObjectURL(address.peek() ?? "");
  }, [file]);
  return address.value;
}

function PickButton({ name, label }: { name: ProfilePicture; label: string }): VNode {
  return (
    <label class="button">
      {label}
      <input
        class="unseen"
        type="file"
        accept="image/*"
        onChange={({ currentTarget: { files } }) =>
          files?.[0] && (picked.value = { ...picked.value, [name]: files[0] })
        }
      />
    </label>
  );
}

type Pair = [name: string, value: string];

/** Rows of a name and a value, with an empty one at the end to add another. */
function Pairs({
  legend,
  valueLabel,
  needsName = false,
  pairs,
  onChange,
}: {
  legend: string;
  valueLabel: string;
  needsName?: boolean;
  pairs: Pair[];
  onChange: (pairs: Pair[]) => void;
}): VNode {
  const rows: Pair[] = pairs.at(-1)?.join("") === "" ? pairs : [...pairs, ["", ""]];
  const field = (row: Pair, index: number, place: 0 | 1, label: string): VNode => (
    <input
      dir="auto"
      autocapitalize={place ? "none" : undefined}
      aria-label={label}
      placeholder={label}
      value={row[place]}
      required={place === 0 && needsName && row[1].trim() !== ""}
      onInput={({ currentTarget }) =>
        onChange(rows.with(index, row.with(place, currentTarget.value) as Pair))
      }
    />
  );
  return (
    <fieldset class="pairs">
      <legend>{legend}</legend>
      {rows.map((row, index) => (
        <div key={index}>
          {field(row, index, 0, word("pairName"))}
          {field(row, index, 1, valueLabel)}
        </div>
      ))}
    </fieldset>
  );
}

function Form({ stored, reload }: { stored: Queries["profile"][1]; reload: () => Promise<void> }): VNode {
  const { title, description, links, fields, approveFollowers } = { ...stored, ...changes.value };
  const [action, avatar] = [useAction(), usePickedAddress("avatar") ?? stored.avatar];
  const header = usePickedAddress("header") ?? stored.header;
  const submit = (event: Event): void => {
    event.preventDefault();
    action.run(async () => {
      await save();
      await Promise.all([reload(), checkIn()]);
      [changes.value, picked.value] = [{}, {}];
      toast({ text: word("saved") });
    });
  };
  return (
    <form class="profile-form" onSubmit={submit}>
      <fieldset disabled={action.isBusy}>
        <div class="row">
          <Avatar of={{ avatar, name: title, handle: "" }} />
          <PickButton name="avatar" label={word("changeAvatar")} />
        </div>
        {header && <img class="header" src={header} alt="" />}
        <div class="row">
          <PickButton name="header" label={word("changeHeader")} />
        </div>
        <label>
          {word("profileName")}{" "}
          <input
            dir="auto"
            value={title}
            onInput={({ currentTarget }) => change({ title: currentTarget.value })}
          />
        </label>
        <label>
          {word("description")}{" "}
          <textarea
            rows={3}
            dir="auto"
            value={description}
            onInput={({ currentTarget }) => change({ description: currentTarget.value })}
          />
        </label>
        <Pairs
          legend={word("links")}
          valueLabel={word("linkAddress")}
          pairs={links.map(({ name, url }) => [name, url])}
          onChange={(pairs) => change({ links: pairs.map(([name, url]) => ({ name, url })) })}
        />
        <Pairs
          legend={word("profileFields")}
          valueLabel={word("fieldValue")}
          needsName
          pairs={fields.map(({ name, value }) => [name, value])}
          onChange={(pairs) => change({ fields: pairs.map(([name, value]) => ({ name, value })) })}
        />
        <label class="choice">
          <input
            type="checkbox"
            checked={approveFollowers}
            onChange={() => change({ approveFollowers: !approveFollowers })}
          />{" "}
          {word("approveFollowers")}
        </label>
        <button class="primary">{word(action.isBusy ? "sending" : "save")}</button>
      </fieldset>
      {action.failure}
    </form>
  );
}

export function ProfileSettings(): VNode {
  const profile = useQuery("profile", {}, true);
  return <Answer of={profile}>{(stored) => <Form stored={stored} reload={profile.reload} />}</Answer>;
}
