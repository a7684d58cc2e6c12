import { createCipheriv } from "node:crypto";
import sharp from "sharp";

/** Far enough from grey that reading Display P3 as sRGB shows. */
export const COLOURS = {
  red: [220, 60, 50],
  green: [50, 180, 80],
  blue: [50, 90, 210],
  yellow: [230, 200, 60],
};

/** Red and green above, blue and yellow below. */
export function quarters(width, height) {
  const raw = { width: 2, height: 2, channels: 3 };
  return sharp(Buffer.from(Object.values(COLOURS).flat()), { raw }).resize(width, height, {
    fit: "fill",
    kernel: "nearest",
  });
}

/** Coloured noise, the same for each `seed`, in grains too coarse to be lost by shrinking. */
export function noise(width, height, { grain = 4, seed = 0 } = {}) {
  const raw = { width: Math.ceil(width / grain), height: Math.ceil(height / grain), channels: 3 };
  const cipher = createCipheriv("aes-128-ctr", Buffer.alloc(16, seed), Buffer.alloc(16));
  const bytes = cipher.update(Buffer.alloc(raw.width * raw.height * 3));
  return sharp(bytes, { raw }).resize(width, height, { fit: "fill", kernel: "nearest" });
}
