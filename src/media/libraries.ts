// These are optional dependencies, and slow to load. Only making versions and converting HEIC may ask for them.
import { messageOf, UserError } from "../model/problem";

export type Sharp = typeof import("sharp").default;

export class MissingLibrary extends UserError {
  constructor(name: string, cause: unknown) {
    const [reason = ""] = messageOf(cause).split("\n");
    super(
      `the picture library ${name} cannot be loaded (${reason}). Install status-git again with npm's --include=optional, on Node 20.9 or later.`,
    );
  }
}

async function load<Library>(name: string, loading: Promise<{ default: Library }>): Promise<Library> {
  try {
    return (await loading).default;
  } catch (error) {
    throw new MissingLibrary(name, error);
  }
}

let knownSharp: Promise<Sharp> | undefined;

export function loadSharp(): Promise<Sharp> {
  return (knownSharp ??= load("sharp", import("sharp")).then((sharp) => {
    // No picture is read twice, so its cache would only hold memory.
    sharp.cache(false);
    return sharp;
  }));
}

export function loadHeicDecoder(): Promise<typeof import("libheif-js/wasm-bundle.js").default> {
  return load("libheif-js", import("libheif-js/wasm-bundle.js"));
}
