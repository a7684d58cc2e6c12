export * from "./client/interface";
export { readNQuads, readStatuses } from "./client/read";
export { UserError, type Problem } from "./model/problem";
export type { SiteIdentity as Site } from "./model/site-identity";
export type { Attachment, Author, Status, StatusFields } from "./model/status";
export type { CollectionDocument, StatusNode } from "./model/vocabulary";
