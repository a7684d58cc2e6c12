export { DEFAULT_LIMITS, type Limits } from "./client/fetcher";
export type { PublishedAttachment, PublishedStatus } from "./client/published-status";
export { readNQuads, readStatuses, type ReadOptions } from "./client/read";
export { UserError, type Problem } from "./model/problem";
export type { Site } from "./model/site";
export type { Attachment, Author, Status, StatusFields } from "./model/status";
export type { CollectionDocument, StatusNode } from "./model/vocabulary";
