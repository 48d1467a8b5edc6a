/** Shows each row that has unsaved cells above the table, until they are saved or discarded. */
import { ApiError, api } from "../lib/api";
import { h, one } from "../lib/dom";
import { attempt, toast } from "../lib/toast";
import { openRow } from "./form";
import { columnOf, listUrl, mayEdit } from "./model";
import type { Cells } from "./types";
import { setUnsaved, unsavedRows } from "./unsaved";

async function reopen(id: string): Promise<void> {
  const reply = await api("GET", `${listUrl}/data/${id}`).catch((error) => {
    if (error instanceof ApiError && error.status === 404) return null;
    throw error;
  });
  await openRow(reply?.data ?? null, {}, id);
}

function discard(id: string, cells: Cells): void {
  setUnsaved(id, {});
  toast("Discarded", { Undo: () => setUnsaved(id, cells) });
}

function notice({ id, cells }: { id: string; cells: Cells }): HTMLElement {
  const words = Object.entries(cells).map(([key, value]) => `${columnOf(key)?.label ?? key}: ${value ?? ""}`);
  return h(
    "li",
    {},
    h("span", { class: "label" }, h("strong", {}, "Not saved. "), words.join(" · ")),
    mayEdit && h("button", { class: "button", onclick: () => attempt(() => reopen(id)) }, "Open"),
    h("button", { class: "button quiet", onclick: () => discard(id, cells) }, "Discard"),
  );
}

function draw(): void {
  if (!one("dialog[open]")) one("#unsaved-rows")?.replaceChildren(...unsavedRows().map(notice));
}

export function showUnsavedRows(): void {
  document.addEventListener("unsent", draw);
  document.addEventListener("close", draw, { capture: true });
  addEventListener("storage", draw);
  draw();
}
