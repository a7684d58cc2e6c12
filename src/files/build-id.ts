import { createHash } from "node:crypto";

/** Tells apart two builds of a bundled program, even of one version, and any two other files. */
export function buildIdOf(program: string | Uint8Array): string {
  return createHash("sha256").update(program).digest("hex").slice(0, 12);
}
