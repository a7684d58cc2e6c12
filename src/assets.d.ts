/** Made by scripts/build.mjs. */
declare module "status-git:assets" {
  export const assets: import("./render/site-theme").Assets;
  /** For the service: the files of `languages/` by tag, and those of its own pages by name. */
  export const languages: Record<string, string>;
  export const servicePages: Record<"templates" | "scripts", Partial<Record<string, string>>> &
    Record<"stylesheet" | "appStylesheet" | "icon" | "build", string>;
  /** For `hook/launch.ts`: the source of the bundled `hook/main.ts`, and the compressed texts that it unpacks on demand. */
  export const hookProgram: string;
  export const hookTexts: string;
  /** The bundled `writer-thread.ts`. */
  export const writerScript: string;
  /** Differs between any two builds that could publish different bytes. */
  export const buildId: string;
}
