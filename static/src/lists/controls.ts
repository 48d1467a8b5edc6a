/** A labelled field for one cell, in a form. */
import { field } from "../lib/dialog";
import { all, h, randomId } from "../lib/dom";
import { asText, asTyped, cellContent, chip } from "./cells";
import { colorOf, HUES } from "./colors";
import { FileField } from "./files";
import { withSymbol } from "./formats";
import type { ListModel } from "./model";
import { Picker } from "./picker";
import { referencesIn } from "./references";
import { type Column, isEditable, isReferring, itemsIn, type Row, type Value } from "./types";

/** `settled` is false while text is still being typed, and true for a choice or on leaving the field. */
export type ChangeListener = (value: Value, settled: boolean) => void;

export interface Control {
  element: HTMLElement;
  read(): Value;
  /** Shows a value from elsewhere. No listener is told. */
  set(value: Value, row?: Row): void;
  onChange(listener: ChangeListener): void;
}

type Parts = Omit<Control, "onChange">;

function checkbox({ label }: Column): Parts {
  const box = h("input", { type: "checkbox" });
  const set = (value: Value) => {
    box.checked = value === true || value === "true";
  };
  return { element: h("label", { class: "check" }, box, label), read: () => box.checked, set };
}

const optionsWith = (column: Column, chosen: string[]) => [
  ...new Set([...(column.options ?? []), ...chosen]),
];

function checkboxes(column: Column): Parts {
  const element = h("fieldset", { class: "choices" }, h("legend", {}, column.label));
  const boxes = () => all<HTMLInputElement>("input", element);
  if (!column.options?.length) element.append(h("small", {}, "No options yet"));
  const set = (value: Value) => {
    const chosen = itemsIn(value);
    const offered = new Set(boxes().map((box) => box.value));
    for (const option of optionsWith(column, chosen).filter((each) => !offered.has(each))) {
      element.append(
        h("label", { class: "check" }, h("input", { type: "checkbox", value: option }), chip(column, option)),
      );
    }
    for (const box of boxes()) box.checked = chosen.includes(box.value);
  };
  return { element, read: () => boxes().flatMap((box) => (box.checked ? box.value : [])), set };
}

function menu(column: Column, name: string): Parts {
  const select = h("select", { name, required: column.required });
  const tint = () => {
    select.classList.toggle("tinted", select.value !== "");
    select.style.setProperty("--tag", HUES[colorOf(column, select.value)]);
  };
  select.addEventListener("change", tint);
  const set = (value: Value) => {
    const chosen = asText(column, value);
    const options = new Set(["", ...optionsWith(column, [chosen])]);
    select.replaceChildren(...[...options].map((option) => h("option", { value: option }, option)));
    select.value = chosen;
    tint();
  };
  return { element: field(column.label, select), read: () => select.value, set };
}

function textField(column: Column, value: Value, name: string): Parts {
  const { type, required } = column;
  const native = type === "date" ? "date" : type === "datetime" ? "datetime-local" : "text";
  const isLong = (shown: Value) =>
    native === "text" && (type === "textarea" || asText(column, shown).includes("\n"));
  const area = () => h("textarea", { name, required, rows: 4 });
  let input: HTMLInputElement | HTMLTextAreaElement = isLong(value)
    ? area()
    : h("input", { name, required, type: native, step: "any", autocomplete: "off" });
  const set = (shown: Value) => {
    if (isLong(shown) && input instanceof HTMLInputElement) {
      // A field of one line would drop the line breaks.
      const longer = Object.assign(area(), { id: input.id, placeholder: input.placeholder });
      input.replaceWith(longer);
      input = longer;
    }
    const text = asText(column, shown);
    input.value = typeof shown === "number" && column.format ? withSymbol(text, column.format) : text;
  };
  const read = () => {
    const symbol = column.format?.symbol;
    return asTyped(column, symbol ? input.value.replace(symbol, "").trim() : input.value);
  };
  return { element: field(column.label, input), read, set };
}

function references(model: ListModel, column: Column): Parts {
  const inner =
    column.type === "attachment"
      ? new FileField(model.list.id, column, [])
      : new Picker({ list: model.list, column, ids: [] });
  const label = h("label", {}, column.label);
  if (inner instanceof Picker) label.htmlFor = inner.input.id = `field-${randomId()}`;
  const set = (value: Value, row?: Row) =>
    inner.set(referencesIn(column, value, row).flatMap(({ id }) => id || []));
  return { element: h("div", { class: "field" }, label, inner.element), read: () => inner.read(), set };
}

function readOnly(column: Column): Parts {
  const shown = h("div", { class: "computed-value", role: "group", "aria-label": column.label });
  let current: Value = null;
  const set = (value: Value, row?: Row) => {
    current = value;
    const content = cellContent(column, value, row);
    shown.replaceChildren(
      h("div", {}, ...(content.length ? content : [h("span", { class: "muted" }, "Empty")])),
    );
    for (const link of all("a", shown)) link.tabIndex = 0;
  };
  return {
    element: h("div", { class: "field" }, h("label", {}, column.label), shown),
    read: () => current,
    set,
  };
}

function partsFor(model: ListModel, column: Column, value: Value, name: string): Parts {
  if (!isEditable(column)) return readOnly(column);
  if (isReferring(column.type)) return references(model, column);
  if (column.type === "boolean") return checkbox(column);
  if (column.type === "multiselect") return checkboxes(column);
  return column.type === "select" ? menu(column, name) : textField(column, value, name);
}

export function control(model: ListModel, column: Column, value: Value, name: string, row?: Row): Control {
  const parts = partsFor(model, column, value, name);
  parts.set(value, row);
  const onChange = (listener: ChangeListener) => {
    for (const kind of ["input", "change"]) {
      parts.element.addEventListener(kind, ({ target }) => {
        const element = target as HTMLInputElement;
        const isSearch = element.role === "combobox";
        const isChoice = element.matches('select, [type="checkbox"]');
        // Half of a date reads as none.
        if (isSearch || element.validity?.badInput || (isChoice && kind === "input")) return;
        listener(parts.read(), kind === "change");
      });
    }
  };
  return { ...parts, onChange };
}

/** For someone who cannot change the list. */
export function readOnlyControl(column: Column, value: Value, row?: Row): Control {
  const parts = readOnly(column);
  parts.set(value, row);
  return { ...parts, onChange: () => {} };
}

/** A checkbox, a menu, a picker or a date field cannot show all that may have been typed into a cell. */
export function controlForTyped(
  model: ListModel,
  column: Column,
  typed: Value,
  name: string,
  row?: Row,
): Control {
  const usual = control(model, column, typed, name, row);
  const shown = usual.read();
  const fits = typeof typed !== "string" || (typeof shown === "string" && (shown !== "" || typed === ""));
  return fits ? usual : control(model, { ...column, type: "text" }, typed, name, row);
}
