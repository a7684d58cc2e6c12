import * as z from "zod/mini";
import { UserError } from "../../model/problem";
import { StrangerResponse } from "../../model/response";
import { digestOf } from "../store/response-keys";
import type { Tables } from "../store/store";
import { exportAccount, importAccount, type AccountTables } from "../store/version-1/account";
import { ACCOUNT_KINDS, SCHEMAS, type AccountRecords } from "../store/version-1/records";
import type { ResponseIntake } from "./responses/intake";
import type { ResponsePublisher } from "./responses/publisher";
import type { Rules } from "./responses/rules";

const FORMAT = { format: "status-git-account", version: 1 } as const;

/** The key of an approved response becomes the name of a file. */
const Key = z.string().check(z.regex(/^(?:main|[\da-f]{32,64})$/));
const Saved = z.object({
  format: z.literal(FORMAT.format),
  version: z.literal(FORMAT.version),
  site: z.string(),
  records: z.object(
    Object.fromEntries(ACCOUNT_KINDS.map((it) => [it, z._default(z.record(Key, SCHEMAS[it]), {})])),
  ),
  approved: z.record(Key, StrangerResponse),
});

function parseSaved(json: string): z.infer<typeof Saved> & { records: AccountRecords } {
  try {
    return Saved.parse(JSON.parse(json)) as z.infer<typeof Saved> & { records: AccountRecords };
  } catch {
    throw new UserError(
      "that is no whole file of status-git account save, or it is from a later release. Nothing was changed.",
    );
  }
}

function filtered<T>(
  records: Record<string, T>,
  keep: (value: T, key: string) => boolean,
): Record<string, T> {
  return Object.fromEntries(Object.entries(records).filter(([key, value]) => keep(value, key)));
}

function sizeOf(...sets: object[]): number {
  return sets.reduce((sum, records) => sum + Object.keys(records).length, 0);
}

/** The file of `account save`, which holds what cannot be made again. Tokens can, and are left out. */
export class AccountFile {
  constructor(
    /** The present address comes first. */
    private readonly siteUrls: readonly string[],
    private readonly store: AccountTables & Tables<"unpublishedChanges">,
    private readonly rules: Rules,
    private readonly intake: ResponseIntake,
    private readonly publisher: ResponsePublisher,
  ) {}

  async save(): Promise<string> {
    await this.publisher.refresh();
    const approved = [...this.store.responses.batches("approved")]
      .flat()
      .map((it) => [it.key, StrangerResponse.parse(it)]);
    const records = exportAccount(this.store);
    return JSON.stringify({
      ...FORMAT,
      site: this.siteUrls[0],
      records,
      approved: Object.fromEntries(approved) as object,
    });
  }

  /** Adds what was saved to what is here. Returns how many followers that gave, and how many records were left out. */
  async restore(json: string): Promise<{ followers: number; leftOut: number }> {
    const { site, records, approved } = parseSaved(json);
    if (!this.siteUrls.includes(site))
      throw new UserError(
        `that was saved for ${site}, and an account is tied to its address. Use status-git account move there.`,
      );
    const { responses, unpublishedChanges } = this.store;
    // What has been blocked, rejected or deleted since then stays away.
    const isWanted = (response: StrangerResponse, key: string): boolean =>
      !this.intake.isUnwanted(key, response);
    const counts = this.store.transaction(() => {
      // The saved rules come first, as they decide about the rest too.
      importAccount(this.store, { ...records, followers: {}, responses: {} });
      const followers = filtered(records.followers, (it) => !this.rules.blocks(it));
      const [waiting, published] = [filtered(records.responses, isWanted), filtered(approved, isWanted)];
      importAccount(this.store, { ...records, followers, responses: waiting });
      for (const [key, response] of Object.entries(published)) {
        const present = responses.get(key);
        // Its author has edited it since.
        if (present && !(present.isPublic && digestOf(present) === digestOf(response))) continue;
        responses.put(key, { ...response, isPublic: true }, "approved");
        unpublishedChanges.add(key);
      }
      const leftOut =
        sizeOf(records.followers, records.responses, approved) - sizeOf(followers, waiting, published);
      return { followers: sizeOf(followers), leftOut };
    });
    await this.publisher.publish();
    return counts;
  }
}
