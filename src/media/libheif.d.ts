/** The package has types only for its C functions. */
declare module "libheif-js/wasm-bundle.js" {
  export interface Pixels {
    width: number;
    height: number;
    /** Red, green, blue and alpha. */
    data: Uint8ClampedArray;
  }

  export interface HeifImage {
    is_primary(): boolean;
    get_width(): number;
    get_height(): number;
    /** Fills `target`, and calls `done` with null if the picture cannot be decoded. */
    display(target: Pixels, done: (filled: Pixels | null) => void): void;
    free(): void;
  }

  const libheif: {
    HeifDecoder: new () => { decode(file: Uint8Array): HeifImage[]; decoder: { delete(): void } | null };
  };
  export default libheif;
}
