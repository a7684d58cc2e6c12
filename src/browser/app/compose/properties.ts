import type { Properties, Value } from "../../../service/wire/own-posts";

export const MEDIA = ["photo", "video", "audio"] as const;
export type Medium = (typeof MEDIA)[number];

export function valueOf(value: Value | undefined): string {
  return typeof value === "object" ? value.value : (value ?? "");
}

export function mediaIn(properties: Properties): { kind: Medium; url: string; alt: string }[] {
  return MEDIA.flatMap((kind) =>
    (properties[kind] ?? []).map((it) => ({
      kind,
      url: valueOf(it),
      alt: typeof it === "object" ? it.alt : "",
    })),
  );
}
