import { render } from "preact";
import { isSending } from "./compose/open-sheet";
import { leaving, sendOutboxWhenConnected } from "./compose/outbox";
import { root } from "./page";
import { route } from "./router";
import { keepInTouch } from "./service/session";
import { Shell } from "./shell";

render(<Shell />, root);
// The composer's text is stored, but a file picker or a half-filled profile would not outlast a reload.
keepInTouch(() => !isSending.peek() && !leaving.peek() && !["write", "settings"].includes(route.peek().view));
sendOutboxWhenConnected();
