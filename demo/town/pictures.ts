// The town's pictures are drawn when they are asked for, so that the repository holds no image files for them.
import { deflateSync, gzipSync } from "node:zlib";

type Colour = readonly [red: number, green: number, blue: number];

const SCENES = {
  dawn: { top: 0x6c8ebf, horizon: 0xffd9a8, sun: 0xfff4d6, hills: 0x4d5f80, sea: 0x35577a, sunAt: 0.3 },
  noon: { top: 0x5aa9e6, horizon: 0xdff3fb, sun: 0xffffff, hills: 0x4f8a5b, sea: 0x1f7a8c, sunAt: 0.75 },
  dusk: { top: 0x4a3b78, horizon: 0xf79d65, sun: 0xffe3a3, hills: 0x3a2c55, sea: 0x2b2d5c, sunAt: 0.6 },
  night: { top: 0x0b1433, horizon: 0x2e4a7d, sun: 0xf1f0e2, hills: 0x0c1730, sea: 0x0a1a38, sunAt: 0.42 },
  fog: { top: 0xaab7bd, horizon: 0xe9ecea, sun: 0xfffdf2, hills: 0x8fa3a3, sea: 0x74909a, sunAt: 0.5 },
};
export type Scene = keyof typeof SCENES;

const HORIZON = 0.62;

const colourOf = (hex: number): Colour => [hex >> 16, (hex >> 8) & 255, hex & 255];

function mix(from: Colour, to: Colour, share: number): Colour {
  const part = Math.min(Math.max(share, 0), 1);
  const channel = (index: 0 | 1 | 2): number => from[index] + (to[index] - from[index]) * part;
  return [channel(0), channel(1), channel(2)];
}

/** `x` and `y` are in heights of the picture, and `pixel` is the size of one, by which edges are smoothed. */
function colourAt(scene: Scene, x: number, y: number, aspect: number, pixel: number): Colour {
  const { top, horizon, sun, hills, sea, sunAt } = SCENES[scene];
  const fromSun = x - sunAt * aspect;
  if (y > HORIZON) {
    const depth = (y - HORIZON) / (1 - HORIZON);
    const water = mix(colourOf(horizon), colourOf(sea), 0.55 + depth * 0.5);
    const glitter = 0.05 + 0.08 * depth + 0.035 * Math.sin(y * 130) + 0.02 * Math.sin(y * 47);
    return mix(water, colourOf(sun), Math.min((glitter - Math.abs(fromSun)) * 25, 0.55) * (1 - depth));
  }
  const sky = mix(colourOf(top), colourOf(horizon), y / HORIZON);
  const withSun = mix(sky, colourOf(sun), (0.085 - Math.hypot(fromSun, y - 0.33)) / pixel);
  const ridge = (phase: number): number => 0.06 * Math.sin(x * 3.1 + phase) + 0.02 * Math.sin(x * 8 - phase);
  const far = mix(withSun, colourOf(hills), Math.min((y - 0.5 - ridge(sunAt * 9)) / pixel, 0.45));
  return mix(far, colourOf(hills), (y - 0.58 - ridge(sunAt * 23)) / pixel);
}

function chunk(type: string, data: Buffer): Buffer {
  const body = Buffer.concat([Buffer.from(type), data]);
  const [length, checksum] = [Buffer.alloc(4), Buffer.alloc(4)];
  length.writeUInt32BE(data.length);
  // Early releases of Node 20 lack zlib.crc32, but gzip's trailer holds the same checksum.
  checksum.writeUInt32BE(gzipSync(body).subarray(-8).readUInt32LE());
  return Buffer.concat([length, body, checksum]);
}

export function isScene(name: string): name is Scene {
  return Object.hasOwn(SCENES, name);
}

/** A PNG of the sun or the moon over hills and water. */
export function drawScene(scene: Scene, width: number, height: number): Buffer {
  const stride = 1 + width * 3;
  const rows = Buffer.alloc(stride * height);
  for (let y = 0; y < height; y++)
    for (let x = 0; x < width; x++)
      rows.set(colourAt(scene, x / height, y / height, width / height, 1 / height), y * stride + 1 + x * 3);
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const chunks = [chunk("IHDR", header), chunk("IDAT", deflateSync(rows)), chunk("IEND", Buffer.alloc(0))];
  return Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), ...chunks]);
}
