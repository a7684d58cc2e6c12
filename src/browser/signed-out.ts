import { forgetEverything } from "./app/forget";

void forgetEverything(document.body.dataset.basePath ?? "");
