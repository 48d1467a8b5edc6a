/** One row, with all its columns, in a dialog. */
import { api } from "../lib/api";
import { askAndSend, field } from "../lib/dialog";
import { h } from "../lib/dom";
import { asText, chip } from "./cells";
import { edits, newId } from "./edits";
import { adopt, columns, impliedCells, listUrl } from "./model";
import { type Cells, type Column, habits, type Row, type Value, valueIn } from "./types";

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

export function openRow(row: Row | null, preset: Cells = {}): Promise<void> {
  const [id, cells] = [row?.id ?? newId(), row ? edits.cellsOf(row) : { ...impliedCells(), ...preset }];
  const controls = columns().map((column, index) => {
    const made = control(column, valueIn(cells, column.key), `cell-${index}`);
    return { ...made, key: column.key, start: JSON.stringify(made.read()) };
  });
  const save = async () => {
    const data = Object.fromEntries(controls.filter(({ read, start }) => !row || JSON.stringify(read()) !== start).map(({ key, read }) => [key, read()]));
    await edits.flush();
    adopt((await api("PATCH", `${listUrl}/data`, { rows: [{ id, data }], fromText: true, ...habits })).list, true);
  };
  return askAndSend({ title: row ? "Edit the row" : "New row", verb: row ? "Save" : "Add" }, save, ...controls.map(({ element }) => element));
}
