import { isLong, type PictureSize } from "../../model/picture-versions";

/** How a picture differs from a photo, for the stylesheet. */
export type PictureShape = "long" | "tall" | "small";

/** In pixels. A picture with a shorter side would be visibly enlarged to fill its place in a grid. */
const MIN_SIDE = { tile: 200, wholeRow: 400 };

export function shapeOf({ width, height }: Partial<PictureSize>, isTile: boolean): PictureShape | undefined {
  if (!width || !height) return undefined;
  if (isLong({ width, height })) return "long";
  if (Math.min(width, height) < MIN_SIDE[isTile ? "tile" : "wholeRow"]) return "small";
  // Taller than any camera's photo, so likely a screenshot, whose top says the most.
  return height > width * 1.8 ? "tall" : undefined;
}
