/** The buttons of the trash screen. */
import { register, subject } from "../lib/actions";
import { api } from "../lib/api";
import { confirmLoss } from "../lib/dialog";
import { refresh } from "../lib/screen";
import { toast } from "../lib/toast";
import type { Restored } from "./undo";

async function restore(button: HTMLElement): Promise<void> {
  const { restored } = await api<{ restored: Restored }>("POST", `/api/trash/${subject(button).id}/restore`);
  toast(restored.note || `“${restored.title}” is restored`, { Open: () => location.assign(restored.url) });
  await refresh();
}

async function purge(button: HTMLElement): Promise<void> {
  const { id, title } = subject(button);
  const { noun, contents, takes } = button.closest("li")?.dataset ?? {};
  const what = contents ? `The ${noun} and its ${contents}` : `The ${noun}`;
  const consequence = `${what} will be gone for good${takes ? `, with ${takes}` : ""}.`;
  if (!(await confirmLoss(`Delete “${title}” for good?`, consequence, "Delete for good"))) return;
  await api("DELETE", `/api/trash/${id}`);
  await refresh();
}

async function empty(button: HTMLElement): Promise<void> {
  const { going, type = "", q = "" } = button.dataset;
  const verb = type || q ? "Delete for good" : "Empty trash";
  const question = type || q ? "Delete these for good?" : "Empty the trash?";
  const consequence = `This deletes ${going}, with all that is in them, for good and for everyone who shares them.`;
  if (!(await confirmLoss(question, consequence, verb))) return;
  const url = `/api/trash/empty?${new URLSearchParams({ type, q })}`;
  await api("POST", url, undefined, { signal: null }); // A full trash takes longer than other requests may.
  await refresh();
}

register({ "restore-item": restore, "purge-item": purge, "empty-trash": empty });
