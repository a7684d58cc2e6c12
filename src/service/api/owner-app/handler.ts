import * as z from "zod/mini";
import type { PageRequest } from "../../store/paging";
import {
  MAX_PAGE_LENGTH,
  PAGE_LENGTH,
  type Actions,
  type Call,
  type Paging,
  type Queries,
} from "../../wire/app-calls";
import type { Browser } from "../auth/authenticator";

/** How one call of the owner's app is checked and answered. */
export interface Handler<Input, Output> {
  input: z.ZodMiniType<Input>;
  run: (input: Input, browser: Browser) => Output | Promise<Output>;
}

type Calls = Queries & Actions;
export type Handlers<Name extends keyof Calls> = {
  [Each in Name]: Calls[Each] extends Call ? Handler<Calls[Each][0], Calls[Each][1]> : never;
};

export const NOTHING = z.strictObject({});
export const ID = z.string().check(z.regex(/^\d{1,16}$/));
export const PAGING = {
  from: z.optional(z.string().check(z.regex(/^-?\d{1,16}(?: \w+)?$/))),
  until: z.optional(ID),
  limit: z.optional(z.int().check(z.minimum(1), z.maximum(MAX_PAGE_LENGTH))),
};

/** For a list that is paged by ids. */
export function pageRequestOf({ from, until, limit = PAGE_LENGTH }: Paging): PageRequest {
  const idIn = (written: string | undefined): number | undefined =>
    written === undefined ? undefined : parseInt(written);
  return { limit, before: idIn(from), after: idIn(until) };
}
