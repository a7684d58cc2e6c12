import { domainToASCII } from "node:url";
import { isWebAddress } from "../../../model/links";
import { quoted, UserError } from "../../../model/problem";
import { hostOf } from "../../store/actors";
import type { Rule, RuleStore } from "../../store/rules";

export interface Someone {
  /** An actor's id, or a web address. */
  account: string;
  handle?: string;
}

/** An account's address, `@name@host` or a host, in one spelling. */
export function canonicalWho(written: string): string {
  if (isWebAddress(written)) return new URL(written).href.replace(/\/$/, "");
  const [, name, host = "", port = ""] = /^(?:@?([^\s@/]+)@)?([^\s@/:]+)(:\d+)?\/?$/.exec(written) ?? [];
  if (!/\.|^localhost$/.test(domainToASCII(host)))
    throw new UserError(
      `${quoted(written)} is no account or host. Write it like @ann@social.example, or social.example.`,
    );
  return `${name ? `@${name.toLowerCase()}@` : ""}${domainToASCII(host)}${port}`;
}

export function accountNames({ account, handle }: Someone): string[] {
  return [canonicalWho(account), ...(handle?.startsWith("@") ? [handle.toLowerCase()] : [])];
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

/** The host of an account's address, of `@name@host`, or the host itself. */
export function hostNamedBy(who: string): string {
  return hostOf(isWebAddress(who) ? who : `https://${who.replace(/^.*@/, "")}`);
}

/** Whom the owner trusts, and whom they have blocked or muted. */
export class Rules {
  constructor(private readonly store: RuleStore) {}

  list(): Rule[] {
    return this.store.list();
  }

  set(rule: Rule): void {
    this.store.set(rule);
  }

  /** Returns whether there was a rule. */
  forget(who: string): boolean {
    return this.store.delete(who);
  }

  blocks(someone: Someone): boolean {
    return this.store.hasVerdict("block", blockableNames(someone));
  }

  mutes(someone: Someone): boolean {
    return this.store.isMuted(blockableNames(someone));
  }

  trusts(someone: Someone): boolean {
    return this.store.hasVerdict("trust", accountNames(someone));
  }
}
