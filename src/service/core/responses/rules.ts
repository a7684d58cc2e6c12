import { domainToASCII } from "node:url";
import * as z from "zod/mini";
import { isWebAddress } from "../../../model/links";
import { quoted, UserError } from "../../../model/problem";
import { hashOf } from "../../access";
import { Records, type StateFolder } from "../../state";

const Rule = z.object({ who: z.string(), verdict: z.literal(["trust", "block"]) });
export type Rule = z.infer<typeof Rule>;

export interface Someone {
  /** An actor's id, or a web address. */
  account: string;
  handle?: string;
}

/** An account's address, `@name@host` or a host, in one spelling. */
export function spelledWho(written: string): string {
  if (isWebAddress(written)) return new URL(written).href.replace(/\/$/, "");
  const [, name, host = "", port = ""] = /^(?:@?([^\s@/]+)@)?([^\s@/:]+)(:\d+)?\/?$/.exec(written) ?? [];
  if (!/\.|^localhost$/.test(domainToASCII(host)))
    throw new UserError(
      `${quoted(written)} is no response, account or host. Write it like @ann@social.example, or social.example.`,
    );
  return `${name ? `@${name.toLowerCase()}@` : ""}${domainToASCII(host)}${port}`;
}

function accountNames({ account, handle }: Someone): string[] {
  return [spelledWho(account), ...(handle?.startsWith("@") ? [handle.toLowerCase()] : [])];
}

/** A block also covers all below an address, and every host below a host. */
export function blockableNames(someone: Someone): string[] {
  const { host, hostname, origin, pathname } = new URL(someone.account);
  const [labels, segments] = [hostname.replace(/\.$/, "").split("."), pathname.split("/", 10)];
  return [
    ...accountNames(someone),
    ...segments.map((_, index) => origin + segments.slice(0, index + 1).join("/")),
    ...[host, ...labels.map((_, index) => labels.slice(index).join("."))],
  ];
}

/** Whom the owner trusts, and whom they have blocked. */
export class Rules {
  readonly records: Records<Rule>;

  constructor(state: StateFolder) {
    this.records = new Records(state.folder("rules"), Rule);
  }

  set(rule: Rule): void {
    this.records.set(hashOf(rule.who), rule);
  }

  forget(who: string): boolean {
    return this.records.delete(hashOf(who));
  }

  blocks(someone: Someone): boolean {
    return this.holds("block", blockableNames(someone));
  }

  trusts(someone: Someone): boolean {
    return this.holds("trust", accountNames(someone));
  }

  private holds(verdict: Rule["verdict"], names: readonly string[]): boolean {
    return names.some((name) => this.records.get(hashOf(name))?.verdict === verdict);
  }
}
