/** The top bar follows the first pane. A directory has no address until one is asked for. */
import { recordView } from "../home/marks";
import { ApiError } from "../lib/api";
import { one } from "../lib/dom";
import { refresh } from "../lib/screen";
import { addressOf } from "./operations";

/** What is only passed on the way to something else is not a recent. */
const STAY_MS = 2000;

let shown: string | undefined;
let staying = 0;

async function addressIfAny(path: string): Promise<string | undefined> {
  try {
    return path ? await addressOf(path) : undefined;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error; // The pane says what is wrong with the path.
  }
}

/** Notes a view, unless something else is opened soon. */
export function noteView(path: string): void {
  clearTimeout(staying);
  staying = setTimeout(async () => {
    const address = await addressIfAny(path);
    if (address) recordView(address);
  }, STAY_MS);
}

export async function showBar(path: string): Promise<void> {
  const bar = one("#thing-bar");
  if (!bar || path === shown) return;
  const isDrawn = shown === undefined && Boolean(bar.dataset.thing);
  shown = path;
  if (isDrawn) return;
  bar.inert = true; // Its buttons are still those of the last directory.
  noteView(path);
  await addressIfAny(path);
  await refresh();
}
