import { oneLine } from "../../model/decode";
import { print } from "../../terminal/print";

/** One line for each thing that happens, with no secret and no status's words. The journal adds the time. */
export function log(message: string): void {
  print(oneLine(message).slice(0, 1000));
}
