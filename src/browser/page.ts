import { ROUTES } from "../model/routes";
import { toRfc3339 } from "../model/time";
import type { CollectionDocument, StatusesDocument, TopicsDocument } from "../model/vocabulary";
import type { PageData } from "../render/views/scripted-pages";
import { createRenderer } from "../render/views/template";
import { Views, type View } from "../render/views/views";

export function element<T extends HTMLElement>(id: string): T {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element #${id}`);
  return found as T;
}

export const data = JSON.parse(element("status-git-data").textContent) as PageData;
export const views = new Views(data.site);
export const render = createRenderer(data.templates, views.shared);

/** The route of the address being shown. */
export const currentRoute = location.pathname.slice(views.addresses.basePath.length).replace(/\/$/, "");

export function show(view: View): void {
  // Parsed as HTML even inside the lookup page, which is XML.
  const { body } = new DOMParser().parseFromString(render(view.template, view.variables).markup, "text/html");
  element("status-git-view").replaceChildren(...body.childNodes);
  document.title = views.documentTitle(view);
}

/** A request that failed. Its message is in the site's language. */
class LoadError extends Error {}

export class MissingError extends LoadError {}

function failToConnect(): never {
  throw new LoadError(views.say("networkError"));
}

export async function load<T>(route: string): Promise<T> {
  const response = await fetch(views.addresses.file(route)).catch(failToConnect);
  if (!response.ok) {
    const Failure = response.status === 404 ? MissingError : LoadError;
    throw new Failure(views.say("serverError", { status: String(response.status) }));
  }
  return JSON.parse(await response.text().catch(failToConnect)) as T;
}

/** Says what went wrong, in the site's language. Once the data has arrived, only its content can be at fault. */
export function causeOf(error: unknown): string {
  if (error instanceof LoadError) return error.message;
  console.error(error);
  return views.say("badData");
}

/** Loads a month or a topic. Falls back to a month's short route, for servers that serve only that. */
export async function loadCollection(route: string): Promise<CollectionDocument> {
  try {
    return await load(`${route}.jsonld`);
  } catch (error) {
    if (!(error instanceof MissingError) || !route.startsWith(`${ROUTES.statuses}/`)) throw error;
    return load(`${route.slice(ROUTES.statuses.length)}.jsonld`);
  }
}

export function instantOf(created: string): number {
  return Date.parse(toRfc3339(created));
}

/** Every month and topic, the most recently written first. */
export async function listCollections(): Promise<{ route: string; newest: number }[]> {
  const [{ months }, { items }] = await Promise.all([
    load<StatusesDocument>(`${ROUTES.statuses}.jsonld`),
    load<TopicsDocument>(`${ROUTES.topics}.jsonld`),
  ]);
  return [...months, ...items]
    .map((node) => ({ route: views.addresses.routeOf(node["@id"]), newest: instantOf(node.updated) }))
    .sort((a, b) => b.newest - a.newest);
}

export function showFailure(error: unknown): void {
  show(views.message(views.say("loadFailed"), views.say("loadFailedText", { cause: causeOf(error) })));
}
