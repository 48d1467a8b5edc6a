/** Shows each row that has unsaved cells above the table, until they are saved or discarded. */
import { ApiError, api } from "../lib/api";
import { h, one } from "../lib/dom";
import { attempt, toast } from "../lib/toast";
import { displayText } from "./cells";
import { openRow } from "./form";
import type { ListModel } from "./model";
import type { Cells } from "./types";
import { addUnsaved, reasonsFor, setUnsaved, unsavedRows } from "./unsaved";

async function reopen(model: ListModel, id: string): Promise<void> {
  const reply = await api("GET", `${model.url}/data/${id}`).catch((error) => {
    if (error instanceof ApiError && error.status === 404) return null;
    throw error;
  });
  await openRow(model, reply?.data ?? null, {}, id);
}

function discard(model: ListModel, id: string, cells: Cells): void {
  const reasons = reasonsFor(model, id);
  setUnsaved(model, id, {});
  toast("Discarded", { Undo: () => addUnsaved(model, id, cells, reasons) });
}

function notice(model: ListModel, { id, cells }: { id: string; cells: Cells }): HTMLElement {
  const words = Object.entries(cells).map(([key, value]) => {
    const column = model.columnOf(key);
    return `${column?.label ?? key}: ${column && Array.isArray(value) ? displayText(column, value) : (value ?? "")}`;
  });
  const reasons = [...new Set(Object.values(reasonsFor(model, id)))].map((reason) => h("small", {}, reason));
  return h(
    "li",
    {},
    h(
      "div",
      {},
      h("span", { class: "label" }, h("strong", {}, "Not saved. "), words.join(" · ")),
      ...reasons,
    ),
    model.mayEdit &&
      h("button", { class: "button", onclick: () => attempt(() => reopen(model, id)) }, "Open"),
    h("button", { class: "button quiet", onclick: () => discard(model, id, cells) }, "Discard"),
  );
}

export function showUnsavedRows(model: ListModel, holder: HTMLElement): void {
  const draw = () => {
    if (!one("dialog[open]"))
      holder.replaceChildren(...unsavedRows(model).map((each) => notice(model, each)));
  };
  const life = new AbortController();
  const { signal } = life;
  document.addEventListener("unsent", draw, { signal });
  document.addEventListener("close", draw, { capture: true, signal });
  addEventListener("storage", draw, { signal });
  model.onClose(() => life.abort());
  draw();
}
