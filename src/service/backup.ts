import * as z from "zod/mini";
import { UserError } from "../model/problem";
import { StrangerResponse } from "../model/response";
import { hashOf } from "./access";
import type { Service } from "./service";
import type { Records } from "./state";

const FORMAT = { format: "status-git-account", version: 1 } as const;

/** A key becomes the name of a file. */
const Key = z.string().check(z.regex(/^(?:main|[\da-f]{32,64})$/));
const Backup = z.object({
  format: z.literal(FORMAT.format),
  version: z.literal(FORMAT.version),
  site: z.string(),
  records: z.record(z.string(), z.record(Key, z.unknown())),
  approved: z.record(Key, StrangerResponse),
});

/** What cannot be made again. Tokens can, and are left out. */
function lastingRecords({ identity, followers, ledger, moderation }: Service): [string, Records<object>][] {
  return Object.entries({
    key: identity.keys,
    profile: identity.profiles,
    move: identity.moves,
    followers: followers.records,
    told: ledger.told,
    rules: moderation.rules.records,
    responses: moderation.waiting,
  });
}

export async function saveAccount(service: Service): Promise<string> {
  const refuse = (message: string): never => {
    throw new UserError(message);
  };
  const records = lastingRecords(service).map(
    ([name, it]) => [name, Object.fromEntries(it.entries(refuse))] as const,
  );
  const approved = Object.fromEntries(await service.moderation.approved.all());
  return JSON.stringify({
    ...FORMAT,
    site: service.site.url,
    records: Object.fromEntries(records),
    approved,
  });
}

function readBackup(service: Service, json: string): z.infer<typeof Backup> {
  try {
    const backup = Backup.parse(JSON.parse(json));
    for (const [name, { schema }] of lastingRecords(service))
      for (const value of Object.values(backup.records[name] ?? {})) schema.parse(value);
    return backup;
  } catch {
    throw new UserError(
      "that is no whole file of status-git account save, or it is from a later release. Nothing was changed.",
    );
  }
}

/** Adds what was saved to what is here. Gives how many followers it held. */
export async function restoreAccount(service: Service, json: string): Promise<number> {
  const { site, identity, moderation } = service;
  const backup = readBackup(service, json);
  if (backup.site !== site.url)
    throw new UserError(
      `that was saved for ${backup.site}, and an account is tied to its address. Use status-git account move there.`,
    );
  const replaced = backup.records.key?.main ? identity.keys.get("main") : undefined;
  if (replaced) identity.keys.set(hashOf(replaced.privateKey), replaced);
  for (const [name, records] of lastingRecords(service))
    for (const [key, value] of Object.entries(backup.records[name] ?? {}))
      if (key === "main" || !records.get(key)) records.set(key, records.schema.parse(value));
  // What the owner has decided since then stands.
  const isUnwanted = ([key, it]: [string, StrangerResponse]): boolean =>
    moderation.rules.blocks(it.author) || moderation.isRejected(key, it);
  for (const [key] of [...moderation.waiting.entries(() => undefined)].filter(isUnwanted))
    moderation.waiting.delete(key);
  service.followers.removeWhere((follower) => moderation.rules.blocks(follower));
  await moderation.approved.change(new Map(Object.entries(backup.approved).filter((it) => !isUnwanted(it))));
  await site.publish();
  return Object.keys(backup.records.followers ?? {}).length;
}
