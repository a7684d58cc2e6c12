import type { Markup } from "../../model/status";
import type { Wording } from "../../model/words";
import type { PushMessage } from "./push";

/** What the service hands to the app's script. */
export interface AppData extends Wording {
  /** For a new status. */
  markup: Markup;
  title: string;
  basePath: string;
  release: string;
}

/** What the service hands to the app's service worker. */
export interface WorkerData {
  basePath: string;
  /** Absent once the browser is signed out, when the worker removes itself. */
  page?: { html: string; headers: Record<string, string> };
  /** Of a notification, with `{name}` for its sender. */
  headings: Record<PushMessage["kind"], string>;
}
