import { quoted } from "../model/problem";
import { monthRoute, topicRoute } from "../model/routes";
import { SourceError } from "./source-error";

const START = "about:status-git";
const [DEFAULT_LIMIT, MAX_LIMIT] = [20, 1000];

/** A query with neither a collection nor an id selects the newest statuses of the site. */
export interface StatusQuery {
  /** The route of a month or a topic. */
  collection?: string;
  id?: string;
  limit: number;
}

export function isStatusQuery(href: string): boolean {
  return href === START || href.startsWith(`${START}?`);
}

export function parseStatusQuery(href: string, line?: number): StatusQuery {
  const refuse = (message: string): never => {
    throw new SourceError(`${quoted(href)} ${message}`, line);
  };
  // A plus sign is literal, as in the topic C++.
  const { topic, month, id, limit, ...others } = Object.fromEntries(
    new URLSearchParams(href.slice(START.length).replaceAll("+", "%2B")),
  );
  const choices = [topic, month, id].filter((it) => it !== undefined);
  if (Object.keys(others).length > 0 || choices.length > 1 || choices.includes(""))
    refuse("is no query. Give one of topic=, month= and id=, or none, and limit= if you like.");
  if (month && !/^\d{4}-\d\d$/.test(month)) refuse("names no month. Write it like month=2026-03.");
  if (limit !== undefined && !(/^[1-9]\d*$/.test(limit) && Number(limit) <= MAX_LIMIT))
    refuse(`has no usable limit. Give a number from 1 to ${MAX_LIMIT}.`);
  const collection = month ? monthRoute(month) : topic && topicRoute(topic.normalize());
  return { collection, id, limit: Number(limit ?? (month ? MAX_LIMIT : DEFAULT_LIMIT)) };
}
