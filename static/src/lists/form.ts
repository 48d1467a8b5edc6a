/** One row, with all its columns, in a dialog. */
import { recordView } from "../home/marks";
import { api, ApiError } from "../lib/api";
import { askAndSend } from "../lib/dialog";
import { commentsButton } from "./commenting";
import { control, controlForTyped } from "./controls";
import { newId, wordsReplaced } from "./edits";
import type { ListModel } from "./model";
import { showRow } from "./row-reader";
import { type Cells, habits, type Row, valueIn } from "./types";
import { unsavedCells, unsavedKey } from "./unsaved";

export function openRow(model: ListModel, row: Row | null, preset: Cells = {}, id = row?.id ?? newId()): Promise<void> {
  if (row) recordView(`/row/${row.id}`);
  if (!model.mayEdit) return row ? showRow(model, row) : Promise.resolve();
  const [cells, earlier] = [row ? model.edits.cellsOf(row) : { ...model.impliedCells(), ...preset }, unsavedCells(model, id)];
  const controls = model.columns().map((column, index) => {
    const [{ key }, name] = [column, `cell-${index}`];
    const stored = control(model, column, valueIn(cells, key), name);
    const made = Object.hasOwn(earlier, key) ? controlForTyped(model, column, earlier[key], name) : stored;
    return { ...made, key, start: JSON.stringify(stored.read()) };
  });
  const changed = () => controls.filter(({ read, start }) => JSON.stringify(read()) !== start);
  const cellsOf = (some: typeof controls): Cells => Object.fromEntries(some.map(({ key, read }) => [key, read()]));
  const read = () => {
    if (!changed().length) return undefined;
    return row ? cellsOf(changed()) : { ...cells, ...cellsOf(changed()) };
  };
  let hasBeenWarned = false;
  const warn = (error: ApiError) => {
    if (error.status !== 409) throw error;
    hasBeenWarned = true;
    throw new ApiError(409, `${error.message}. Save again to replace it.`);
  };
  const save = async () => {
    const data = cellsOf(row ? changed() : controls);
    await model.edits.flush();
    const was = row && !hasBeenWarned ? wordsReplaced(model, row.rowData, data) : {};
    const reply = await api("PATCH", `${model.url}/data`, { rows: [{ id, data, was }], fromText: true, fromTrash: true, ...habits }).catch(warn);
    model.adopt(reply.list, true);
    if (row) model.edits.remember(id, data, cells);
  };
  const question = { title: row ? "Edit the row" : "New row", verb: row ? "Save" : "Add", keeping: { key: unsavedKey(model, id), read }, savesOnLeaving: true };
  return askAndSend(question, save, ...controls.map(({ element }) => element), row && commentsButton(model, row));
}
