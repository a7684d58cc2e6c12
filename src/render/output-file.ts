/** A long document comes as a list of pieces, which are cheaper to write than to join. */
export type Content = string | string[] | Uint8Array;

export interface OutputFile {
  /** From the top of the public directory. */
  path: string;
  content: Content;
}
