import type { Context } from "hono";
import { HttpError } from "../../http/http-error";
import type { Caller } from "../auth/authenticator";
import type { Entities } from "./entities";
import type { Parameters } from "./parameters";
import type { Scope } from "./scopes";

export interface Call {
  context: Context;
  given: Parameters;
  /** The `:id` in the path. */
  id: string;
  /** Absent on a public route. */
  caller?: Caller;
  entities: Entities;
}

/** What it returns is sent as JSON. */
export type Answer = (call: Call) => unknown;

export interface Route {
  method: string;
  path: string;
  scope: Scope | "public";
  answer: Answer;
}

/** `request` is like `GET /api/v1/instance`. Several methods are joined by `|`. */
export function route(request: string, scope: Route["scope"], answer: Answer): Route[] {
  const [methods = "", path = ""] = request.split(" ");
  return methods.split("|").map((method) => ({ method, path, scope, answer }));
}

export function notFound(description = "Record not found"): never {
  throw new HttpError(404, "not_found", description);
}
