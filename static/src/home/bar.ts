/** Saves do not redraw a screen whose editor is open, so the bar would go on naming an earlier change. */
import { one } from "../lib/dom";
import { refresh } from "../lib/screen";

const PAUSE_MS = 20_000;

let waiting = 0;

document.addEventListener("page-revised", () => {
  if (!one("#thing-bar")) return;
  clearTimeout(waiting);
  waiting = setTimeout(refresh, PAUSE_MS);
});
