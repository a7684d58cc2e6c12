/** Made by scripts/build.mjs. */
declare module "status-git:assets" {
  export const assets: import("./render/site-theme").Assets;
  /** The bundled `writer-thread.ts`. */
  export const writerScript: string;
  /** Differs between any two builds that could publish different bytes. */
  export const buildId: string;
}
