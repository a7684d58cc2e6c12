import { say, type WordName, type WordValues } from "../../model/words";
import type { AppData } from "../../service/wire/app-data";

export const root = document.querySelector("#app") as HTMLElement;
export const signOutForm = document.querySelector("#sign-out") as HTMLFormElement;
export const proof = (signOutForm.elements.namedItem("proof") as HTMLInputElement).value;
export const data = JSON.parse(root.dataset.app ?? "") as AppData;

export function word(name: WordName, values?: WordValues): string {
  return say(data, name, values);
}

/** Keeps a name that runs one way from reordering a sentence that runs the other. */
export function isolated(text: string): string {
  return document.dir === "rtl" || /[\u0590-\u08ff]/.test(text) ? `\u2068${text}\u2069` : text;
}
