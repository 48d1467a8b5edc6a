/** Shows each row that has unsaved cells above the table, until they are saved or discarded. */
import { ApiError, api } from "../lib/api";
import { h, one } from "../lib/dom";
import { attempt, toast } from "../lib/toast";
import { displayText } from "./cells";
import { openRow } from "./form";
import type { ListModel } from "./model";
import type { Cells } from "./types";
import { addUnsaved, reasonsFor, setUnsaved, unsavedRows } from "./unsaved";

type Unsaved = { id: string; cells: Cells };

async function reopen(model: ListModel, id: string): Promise<void> {
  const reply = await api("GET", `${model.url}/data/${id}`).catch((error) => {
    if (error instanceof ApiError && error.status === 404) return null;
    throw error;
  });
  await openRow(model, reply?.data ?? null, {}, id);
}

function discard(model: ListModel, rows: Unsaved[]): void {
  const kept = rows.map((row) => ({ ...row, reasons: reasonsFor(model, row.id) }));
  for (const { id } of rows) setUnsaved(model, id, {});
  const undo = () => {
    for (const { id, cells, reasons } of kept) addUnsaved(model, id, cells, reasons);
  };
  toast("Discarded", { Undo: undo });
}

/** A paste may leave many, of which only the first few are in sight. */
function heading(model: ListModel, rows: Unsaved[]): HTMLElement {
  return h(
    "li",
    {},
    h("div", {}, h("strong", {}, `${rows.length} rows have cells that are not saved`)),
    h("button", { class: "button quiet", onclick: () => discard(model, rows) }, "Discard all"),
  );
}

function notice(model: ListModel, { id, cells }: Unsaved): HTMLElement {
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
    h("button", { class: "button quiet", onclick: () => discard(model, [{ id, cells }]) }, "Discard"),
  );
}

export function showUnsavedRows(model: ListModel, holder: HTMLElement): void {
  const draw = () => {
    if (one("dialog[open]")) return;
    const rows = unsavedRows(model);
    holder.replaceChildren(...rows.map((each) => notice(model, each)));
    if (rows.length > 2) holder.prepend(heading(model, rows));
  };
  const life = new AbortController();
  const { signal } = life;
  document.addEventListener("unsent", draw, { signal });
  document.addEventListener("close", draw, { capture: true, signal });
  addEventListener("storage", draw, { signal });
  model.onClose(() => life.abort());
  draw();
}
