import { createHash } from "node:crypto";
import { FINGERPRINT_DIGITS, versionFileName } from "../../model/picture-versions";
import type { UnsavedAttachment } from "../../model/write-status";

/** Combines a picture's hashes in SHA-1 git, SHA-256 git and Git LFS, so that its versions survive a migration. */
function fingerprintOf(content: Uint8Array): string {
  const header = `blob ${content.length}\0`;
  return [createHash("sha1").update(header), createHash("sha256").update(header), createHash("sha256")]
    .map((hash) => hash.update(content).digest("hex").slice(0, FINGERPRINT_DIGITS))
    .join("-");
}

/** The smaller versions of the attachment that has `number`, by name. */
export function versionFiles(
  { content, versions = [] }: Pick<UnsavedAttachment<Uint8Array>, "content" | "versions">,
  number: number,
): [string, Uint8Array][] {
  if (versions.length === 0) return [];
  const fingerprint = fingerprintOf(content);
  return versions.map((version) => [versionFileName(number, fingerprint, version), version.content]);
}
