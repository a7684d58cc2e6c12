import { boxesIn, boxNamed } from "./boxes";

/** HEVC, and Dolby Vision on top of it, as iPhones record. */
const HEVC_FORMAT = /^(?:hvc1|hev1|dvh1|dvhe)$/;
const PATH_TO_FORMATS = ["mdia", "minf", "stbl", "stsd"];
/** A version, flags and a count come before the formats. */
const FORMATS_OFFSET = 8;

function formatsOf(track: Buffer): string[] {
  const list = PATH_TO_FORMATS.reduce<Buffer | undefined>(boxNamed, track);
  return list ? [...boxesIn(list.subarray(FORMATS_OFFSET))].map(({ type }) => type) : [];
}

function isHevc(file: Buffer): boolean {
  try {
    const tracks = [...boxesIn(boxNamed(file, "moov") ?? Buffer.alloc(0))].filter(
      ({ type }) => type === "trak",
    );
    return tracks.some(({ content }) => formatsOf(content).some((format) => HEVC_FORMAT.test(format)));
  } catch (error) {
    // The file is neither MP4 nor QuickTime.
    if (error instanceof RangeError) return false;
    throw error;
  }
}

/** Returns a warning if many browsers could not play the video. */
export function playbackWarning(name: string, file: Buffer): string | undefined {
  if (!isHevc(file)) return undefined;
  return `${name} is HEVC (H.265) video, which many browsers cannot play. Their readers will have to download it. To reach everyone, convert it to H.264; on an iPhone, record with Settings > Camera > Formats > Most Compatible.`;
}
