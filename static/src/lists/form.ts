/** One row, with all its columns, in a dialog. */
import { recordView } from "../home/marks";
import { api, ApiError } from "../lib/api";
import { askAndSend, field } from "../lib/dialog";
import { h } from "../lib/dom";
import { asText, chip } from "./cells";
import { commentsButton } from "./commenting";
import { edits, newId, wordsReplaced } from "./edits";
import { adopt, columns, impliedCells, listUrl, mayEdit } from "./model";
import { showRow } from "./row-reader";
import { type Cells, type Column, habits, hasOptions, type Row, type Value, valueIn } from "./types";
import { unsavedCells, unsavedKey } from "./unsaved";

interface Control {
  element: HTMLElement;
  read(): Value;
}

export function control(column: Column, value: Value, name: string): Control {
  const { type, label, required } = column;
  if (type === "boolean") {
    const box = h("input", { type: "checkbox", checked: value === true || value === "true" });
    return { element: h("label", { class: "check" }, box, label), read: () => box.checked };
  }
  if (type === "multiselect") {
    const boxes = column.options!.map((option) => h("input", { type: "checkbox", value: option, checked: [value].flat().includes(option) }));
    const choices = boxes.map((box) => h("label", { class: "check" }, box, chip(column, box.value)));
    const element = h("fieldset", { class: "choices" }, h("legend", {}, label), ...choices, !boxes.length && h("small", {}, "No options yet"));
    return { element, read: () => boxes.filter((box) => box.checked).map((box) => box.value) };
  }
  const text = asText(column, value);
  const options = ["", ...(column.options ?? [])].map((option) => h("option", { value: option }, option));
  const native = type === "date" ? "date" : type === "datetime" ? "datetime-local" : "text";
  const input = type === "select" ? h("select", {}, ...options) : type === "textarea" || text.includes("\n") ? h("textarea", { rows: 4 }) : h("input", { type: native, step: "any", autocomplete: "off" });
  Object.assign(input, { name, required: Boolean(required), value: text });
  return { element: field(label, input), read: () => input.value };
}

/** A checkbox, a menu or a date picker cannot show all that may have been typed into a cell. */
function controlForTyped(column: Column, typed: Value, name: string): Control {
  const options = hasOptions(column.type) ? [...new Set([...column.options!, ...[typed].flat().filter(Boolean).map(String)])] : undefined;
  const usual = control({ ...column, options }, typed, name);
  const shown = usual.read();
  const fits = typeof typed !== "string" || (typeof shown === "string" && (shown !== "" || typed === ""));
  return fits ? usual : control({ ...column, type: "text" }, typed, name);
}

export function openRow(row: Row | null, preset: Cells = {}, id = row?.id ?? newId()): Promise<void> {
  if (row) recordView(`/row/${row.id}`);
  if (!mayEdit) return row ? showRow(row) : Promise.resolve();
  const [cells, earlier] = [row ? edits.cellsOf(row) : { ...impliedCells(), ...preset }, unsavedCells(id)];
  const controls = columns().map((column, index) => {
    const [{ key }, name] = [column, `cell-${index}`];
    const stored = control(column, valueIn(cells, key), name);
    const made = Object.hasOwn(earlier, key) ? controlForTyped(column, earlier[key], name) : stored;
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
    await edits.flush();
    const was = row && !hasBeenWarned ? wordsReplaced(row.rowData, data) : {};
    const reply = await api("PATCH", `${listUrl}/data`, { rows: [{ id, data, was }], fromText: true, fromTrash: true, ...habits }).catch(warn);
    adopt(reply.list, true);
    if (row) edits.remember(id, data, cells);
  };
  const question = { title: row ? "Edit the row" : "New row", verb: row ? "Save" : "Add", keeping: { key: unsavedKey(id), read }, savesOnLeaving: true };
  return askAndSend(question, save, ...controls.map(({ element }) => element), row && commentsButton(row));
}
