const ACTIVITY = "https://www.w3.org/ns/activitystreams#";
const DCT = "http://purl.org/dc/terms/";
const SIOC = "http://rdfs.org/sioc/ns#";
const SIOC_TYPES = "http://rdfs.org/sioc/types#";
const XSD = "http://www.w3.org/2001/XMLSchema#";

function typed(id: string, type: string): { "@id": string; "@type": string } {
  return { "@id": id, "@type": type };
}

function link(id: string): { "@id": string; "@type": string } {
  return typed(id, "@id");
}

/** The JSON-LD context that every document shares, but for its language and its `items`. */
export const TERMS = {
  Collection: `${ACTIVITY}Collection`,
  OrderedCollection: `${ACTIVITY}OrderedCollection`,
  OrderedCollectionPage: `${ACTIVITY}OrderedCollectionPage`,
  Image: `${ACTIVITY}Image`,
  Audio: `${ACTIVITY}Audio`,
  Video: `${ACTIVITY}Video`,
  Forum: `${SIOC}Forum`,
  Thread: `${SIOC}Thread`,
  Microblog: `${SIOC_TYPES}Microblog`,
  MicroblogPost: `${SIOC_TYPES}MicroblogPost`,
  items: link(`${ACTIVITY}items`),
  first: link(`${ACTIVITY}first`),
  current: link(`${ACTIVITY}current`),
  prev: link(`${ACTIVITY}prev`),
  next: link(`${ACTIVITY}next`),
  partOf: link(`${ACTIVITY}partOf`),
  streams: link(`${ACTIVITY}streams`),
  totalItems: typed(`${ACTIVITY}totalItems`, `${XSD}nonNegativeInteger`),
  updated: typed(`${ACTIVITY}updated`, `${XSD}dateTime`),
  summary: `${ACTIVITY}summary`,
  inReplyTo: link(`${ACTIVITY}inReplyTo`),
  attachment: link(`${ACTIVITY}attachment`),
  preview: link(`${ACTIVITY}preview`),
  url: link(`${ACTIVITY}url`),
  mediaType: { "@id": `${ACTIVITY}mediaType`, "@language": null },
  width: typed(`${ACTIVITY}width`, `${XSD}nonNegativeInteger`),
  height: typed(`${ACTIVITY}height`, `${XSD}nonNegativeInteger`),
  created: typed(`${DCT}created`, `${XSD}dateTime`),
  creator: link(`${DCT}creator`),
  identifier: typed(`${DCT}identifier`, `${XSD}anyURI`),
  subject: `${DCT}subject`,
  title: `${DCT}title`,
  description: `${DCT}description`,
  language: { "@id": `${DCT}language`, "@language": null },
  months: link(`${DCT}hasPart`),
  has_parent: link(`${SIOC}has_parent`),
  content: typed(`${SIOC}content`, "http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral"),
  name: "http://xmlns.com/foaf/0.1/name",
};

/** What the document of an unlisted status adds to the context. No other document has this property. */
export const UNLISTED_TERMS = { visibility: { "@id": `${DCT}accessRights`, "@language": null } };

export interface CreatorNode {
  "@id"?: string;
  name: string;
}

/** A smaller version of a picture. */
export interface VersionNode {
  "@type": "Image";
  url: string;
  mediaType: string;
  width: number;
  height: number;
}

export interface AttachmentNode {
  "@type": "Image" | "Audio" | "Video";
  url: string;
  mediaType: string;
  description?: string;
  width?: number;
  height?: number;
  /** Narrowest first. */
  preview?: VersionNode[];
}

/** A status as it is published. */
export interface StatusNode {
  /** The permalink. */
  "@id": string;
  "@type": "MicroblogPost";
  created: string;
  /** When it was last edited. */
  updated?: string;
  identifier: string;
  /** An XHTML `article`. */
  content: string;
  creator?: CreatorNode;
  title?: string;
  subject?: string;
  /** Set only if the status has a language of its own. */
  language?: string;
  summary?: string;
  inReplyTo?: string;
  /** Absent for a public status. */
  visibility?: "unlisted";
  attachment?: AttachmentNode[];
}

/** A month or a topic, as an index lists it. */
export interface CollectionNode {
  "@id": string;
  subject?: string;
  totalItems: number;
  /** When its newest status was written. */
  updated: string;
}

export interface AboutDocument {
  "@id": string;
  title: string;
  description?: string;
  creator?: CreatorNode;
  content?: string;
}

export interface StatusesDocument {
  months: CollectionNode[];
}

export interface TopicsDocument {
  items: CollectionNode[];
}

export interface CollectionDocument {
  "@id": string;
  prev?: string;
  next?: string;
  items: StatusNode[];
}
