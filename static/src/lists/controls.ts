/** A labelled field for one cell, in a form. */
import { field } from "../lib/dialog";
import { h } from "../lib/dom";
import { asText, chip } from "./cells";
import type { ListModel } from "./model";
import { type Column, hasOptions, type Row, type Value } from "./types";

export interface Control {
  element: HTMLElement;
  read(): Value;
}

export function control(_model: ListModel, column: Column, value: Value, name: string, _row?: Row): Control {
  const { type, label, required } = column;
  if (type === "boolean") {
    const box = h("input", { type: "checkbox", checked: value === true || value === "true" });
    return { element: h("label", { class: "check" }, box, label), read: () => box.checked };
  }
  if (type === "multiselect") {
    const boxes = (column.options ?? []).map((option) =>
      h("input", { type: "checkbox", value: option, checked: [value].flat().includes(option) }),
    );
    const choices = boxes.map((box) => h("label", { class: "check" }, box, chip(column, box.value)));
    const element = h(
      "fieldset",
      { class: "choices" },
      h("legend", {}, label),
      ...choices,
      !boxes.length && h("small", {}, "No options yet"),
    );
    return { element, read: () => boxes.filter((box) => box.checked).map((box) => box.value) };
  }
  const text = asText(column, value);
  const options = ["", ...(column.options ?? [])].map((option) => h("option", { value: option }, option));
  const native = type === "date" ? "date" : type === "datetime" ? "datetime-local" : "text";
  const input =
    type === "select"
      ? h("select", {}, ...options)
      : type === "textarea" || text.includes("\n")
        ? h("textarea", { rows: 4 })
        : h("input", { type: native, step: "any", autocomplete: "off" });
  Object.assign(input, { name, required: Boolean(required), value: text });
  return { element: field(label, input), read: () => input.value };
}

/** A checkbox, a menu or a date picker cannot show all that may have been typed into a cell. */
export function controlForTyped(
  model: ListModel,
  column: Column,
  typed: Value,
  name: string,
  row?: Row,
): Control {
  const options = hasOptions(column.type)
    ? [...new Set([...(column.options ?? []), ...[typed].flat().filter(Boolean).map(String)])]
    : undefined;
  const usual = control(model, { ...column, options }, typed, name, row);
  const shown = usual.read();
  const fits = typeof typed !== "string" || (typeof shown === "string" && (shown !== "" || typed === ""));
  return fits ? usual : control(model, { ...column, type: "text" }, typed, name, row);
}
