import { ACCOUNT_FILE, type Account } from "../../model/account";
import { ROUTES } from "../../model/routes";
import type { Site } from "../../model/site";
import { file, type Output } from "./output";
import type { SiteRecords } from "../records";

export function* accountOutput(site: Site, records: SiteRecords): Generator<Output> {
  const {
    handle,
    title: name,
    description,
    avatar,
    header,
    links = [],
    fields,
    alsoKnownAs = [],
    approveFollowers,
    indexable,
  } = site;
  if (handle === undefined) return;
  const replaced = site.replaced.includes(ROUTES.tags) ? [ROUTES.tags] : undefined;
  const identifiers = records.pinned.map(({ identifier }) => identifier);
  yield file(ACCOUNT_FILE, identifiers, (pinned) => {
    const account: Account = {
      handle,
      name,
      description,
      avatar,
      header,
      links,
      fields,
      alsoKnownAs,
      pinned,
      approveFollowers,
      indexable,
      replaced,
    };
    return `${JSON.stringify(account)}\n`;
  });
}
