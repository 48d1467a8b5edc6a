/** Deleting asks nothing, because this toast takes it back. */
import { api, exchange } from "../lib/api";
import { leavingAfter, refresh } from "../lib/screen";
import { toast } from "../lib/toast";

export interface Restored {
  title: string;
  url: string;
  note: string;
}

/** Shows what has come back. */
type AfterUndo = (restored: Restored) => unknown;

const CARRIED = "undo";

/** `batch` is a delete's `X-Trash-Id`, or the batch that the room named when it filled the trash. */
export function offerUndo(message: string, batch: string | null, afterUndo: AfterUndo = refresh): void {
  async function undo(): Promise<void> {
    const { restored } = await api<{ restored: Restored }>("POST", `/api/trash/${batch}/undo`);
    if (restored.note) toast(restored.note);
    await afterUndo(restored);
  }
  toast(message, batch ? { Undo: undo } : {});
}

interface Deletion {
  /** DELETE, unless it says otherwise. */
  method?: string;
  body?: unknown;
  /** The default redraws the screen. */
  afterUndo?: AfterUndo;
  /** Where to go, if the open screen shows what is deleted. The toast appears there, and Undo leads back. */
  leaveTo?: string;
}

/** Sends the request and shows the toast. The caller redraws what it must. */
export async function deleteWithUndo<T>(url: string, message: string, how: Deletion = {}): Promise<T> {
  const request = exchange<T>(how.method ?? "DELETE", url, how.body);
  const { reply, headers } = await (how.leaveTo ? leavingAfter(request) : request);
  const batch = headers.get("X-Trash-Id");
  if (how.leaveTo) {
    sessionStorage.setItem(CARRIED, JSON.stringify({ message, batch, from: location.href }));
    location.assign(how.leaveTo);
  } else {
    offerUndo(message, batch, how.afterUndo);
  }
  return reply;
}

/** Every screen calls this once. */
export function offerCarriedUndo(): void {
  const carried = sessionStorage.getItem(CARRIED);
  if (!carried) return;
  sessionStorage.removeItem(CARRIED);
  const { message, batch, from } = JSON.parse(carried);
  offerUndo(message, batch, (restored) => location.assign(restored.note ? restored.url : from));
}
