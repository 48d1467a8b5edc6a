/** Opens a row: one that is there beside the list, and a new one as a form, so that its required cells can be asked for. */
import { api } from "../lib/api";
import { askAndSend } from "../lib/dialog";
import { control, controlForTyped } from "./controls";
import { dateOrderFor } from "./date-order";
import { newId } from "./edits";
import type { ListModel } from "./model";
import { tellIfOutOfView } from "./out-of-view";
import { showInPanel } from "./row-panel";
import { type Cells, habits, isEditable, type Row, valueIn } from "./types";
import { setUnsaved, unsavedCells, unsavedKey } from "./unsaved";

export { followRow } from "./row-panel";

async function askForRow(model: ListModel, preset: Cells, id: string): Promise<void> {
  const [cells, earlier] = [{ ...model.impliedCells(), ...preset }, unsavedCells(model, id)];
  const controls = model.columns().filter(isEditable).map((column, index) => {
    const [{ key }, name] = [column, `cell-${index}`];
    const stored = control(model, column, valueIn(cells, key), name);
    const made = Object.hasOwn(earlier, key) ? controlForTyped(model, column, earlier[key], name) : stored;
    return { ...made, key, start: JSON.stringify(stored.read()) };
  });
  const changed = () => controls.filter(({ read, start }) => JSON.stringify(read()) !== start);
  const cellsOf = (some: typeof controls): Cells => Object.fromEntries(some.map(({ key, read }) => [key, read()]));
  const read = () => (changed().length ? { ...cells, ...cellsOf(changed()) } : undefined);
  let added: Row[] = [];
  const save = async () => {
    const data = cellsOf(controls);
    await model.edits.flush();
    const reply = await api("PATCH", `${model.url}/data`, { rows: [{ id, data }], fromText: true, fromTrash: true, ...habits, dateOrder: dateOrderFor(model.columns(), [data]) });
    model.adopt(reply.list, true);
    added = reply.rows;
  };
  const question = { title: "New row", verb: "Add", keeping: { key: unsavedKey(model, id), read }, savesOnLeaving: true };
  await askAndSend(question, save, ...controls.map(({ element }) => element));
  setUnsaved(model, id, unsavedCells(model, id)); // Forgets why cells were refused, once they are gone.
  void tellIfOutOfView(model, added, () => openRowById(model, id));
}

export async function openRow(model: ListModel, row: Row | null, preset: Cells = {}, id = newId()): Promise<void> {
  if (row) showInPanel(model, row);
  else if (model.mayEdit) await askForRow(model, preset, id);
}

export async function openRowById(model: ListModel, id: string): Promise<void> {
  await openRow(model, (await api("GET", `${model.url}/data/${encodeURIComponent(id)}`)).data);
}
